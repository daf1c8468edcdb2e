//! Each module uses only those before it, as docs/architecture.md draws them.
#![allow(clippy::unwrap_used)]

use std::path::{Path, PathBuf};

/// The modules in one folder, lowest first.
struct Layers {
    /// That of the crate's source.
    source: &'static str,
    /// The path of their parent within the crate.
    parent: &'static [&'static str],
    order: &'static [&'static str],
}

const ENGINE: Layers = Layers {
    source: "engine/src",
    parent: &[],
    order: &[
        "options",
        "storage",
        "linear",
        "semantics",
        "zone_graph",
        "drift",
        "witness",
        "search",
        "analysis",
    ],
};

const ANALYSES: Layers = Layers {
    source: "engine/src",
    parent: &["analysis"],
    order: &[
        "verdict",
        "values",
        "admission",
        "proof",
        "evidence",
        "regions",
        "exploration",
        "polyhedra",
        "optimum",
        "strategy",
        "reachability",
        "liveness",
        "extremes",
        "bounds",
        "margin",
        "integration",
        "lifetime",
        "outcome",
        "at_drift",
        "choice",
    ],
};

const CLI: Layers = Layers {
    source: "cli/src",
    parent: &[],
    order: &[
        "failure",
        "writing",
        "runtime",
        "render",
        "connection",
        "pick",
        "input",
        "local_cluster",
        "answering",
        "commands",
    ],
};

const COMMANDS: Layers = Layers {
    source: "cli/src",
    parent: &["commands"],
    order: &[
        "check",
        "margin",
        "repair",
        "integrate",
        "inspect",
        "verifyta",
        "generate",
        "campaign",
        "jobs",
        "servers",
        "manual",
    ],
};

#[test]
fn no_layer_uses_a_later_one() {
    for layers in [ENGINE, ANALYSES, CLI, COMMANDS] {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(layers.source);
        let files = files_in(&source.join(layers.parent.join("/")));
        assert!(files.len() > layers.order.len(), "{files:?}");
        for file in files {
            let relative = file.strip_prefix(&source).unwrap().with_extension("");
            let module: Vec<_> = (relative.iter().map(|name| name.to_str().unwrap()))
                .filter(|name| !["mod", "lib", "main"].contains(name))
                .collect();
            let strays = layers.strays(&module, &std::fs::read_to_string(&file).unwrap());
            assert!(strays.is_empty(), "{} may not use {strays:?}", file.display());
        }
    }
}

#[test]
fn a_later_layer_and_the_root_are_noticed_however_they_are_named() {
    let strays = |text| ENGINE.strays(&["drift", "sweep"], text);
    assert_eq!(strays("use crate::semantics::Seed; use super::scout::Scout; // crate::search"), [""; 0]);
    assert_eq!(strays("use crate::search::Host;"), ["search"]);
    assert_eq!(
        strays("use crate::{\n semantics::{Seed, Scale},\n witness, Options,\n};"),
        ["witness", "Options"]
    );
    assert_eq!(strays("fn f() { super::super::analysis::check() }"), ["analysis"]);
    assert_eq!(strays("use crate::*;"), ["*"]);
    assert_eq!(
        ANALYSES.strays(&["analysis", "liveness"], "use super::{margin, verdict::Verdict};"),
        ["margin"]
    );
}

impl Layers {
    /// The names that the `text` of `module` takes from the parent, other than its own layer and those before.
    fn strays(&self, module: &[&str], text: &str) -> Vec<String> {
        let Some(layer) = module.get(self.parent.len()) else { return Vec::new() };
        let rank = self.order.iter().position(|known| known == layer);
        let allowed = &self.order[..=rank.unwrap_or_else(|| panic!("{layer} has no place among the layers"))];
        let code: String =
            text.lines().flat_map(|line| line.split("//").next()).flat_map(|line| [line, " "]).collect();
        let (code, tests) = code.split_once("mod tests {").unwrap_or((&code, ""));
        let test_module = [module, &["tests"]].concat();
        (inner_paths(module, code).into_iter().chain(inner_paths(&test_module, tests)))
            .filter_map(|path| path.strip_prefix(self.parent)?.first().copied())
            .filter(|name| !allowed.contains(name))
            .map(str::to_owned)
            .collect()
    }
}

/// The paths in `code` that start with `crate` or `super`, as seen from the crate's root.
fn inner_paths<'a>(module: &[&'a str], code: &'a str) -> Vec<Vec<&'a str>> {
    let starts = code.match_indices("crate::").chain(code.match_indices("super::")).map(|(start, _)| start);
    let mut paths = Vec::new();
    for start in starts.filter(|&start| !code[..start].ends_with("::")) {
        read_tree(module.to_vec(), &code[start..], &mut paths);
    }
    paths
}

/// Reads what follows `path` at the start of `text`, such as `a::{b, c::d}`, and returns the rest.
fn read_tree<'a>(mut path: Vec<&'a str>, text: &'a str, paths: &mut Vec<Vec<&'a str>>) -> &'a str {
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            rest = read_tree(path.clone(), rest.trim_start(), paths);
            rest = rest.trim_start_matches(|letter| !",}".contains(letter)).trim_start_matches(',');
        }
        return &rest.trim_start()[1..];
    }
    let rest = text.trim_start_matches(|letter: char| letter.is_alphanumeric() || "_*".contains(letter));
    match &text[..text.len() - rest.len()] {
        "crate" => path.clear(),
        "super" => _ = path.pop(),
        name => path.push(name),
    }
    match rest.strip_prefix("::") {
        Some(rest) => read_tree(path, rest, paths),
        None => {
            paths.push(path);
            rest
        }
    }
}

fn files_in(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_in(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|kind| kind == "rs").then(|| path.to_owned())),
    }
}
