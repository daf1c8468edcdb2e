//! What the page of `--html` says. `browser/` tests how it looks and steps.
#![allow(clippy::unwrap_used)]

mod support;

use support::{Daemon, ENDLESS, MARKUP, Scratch, cluster_with_jobs, example, run, write_markup_model};

const TRAIN_GATE: &str = "check cli/tests/models/train-gate.xml";
const COUNTER: &str = "int[0,1000] n; clock x; process P() { state a { x <= 2 }; init a;
    trans a -> a { guard x == 2; assign n++, x = 0; }; } system P;";

/// The body of a page, without its script.
struct Page(String);

impl Page {
    fn of(command: &str) -> Self {
        let scratch = Scratch::new();
        let found = run(&format!("{command} --html {}", scratch.path("page.html")));
        assert!(scratch.has("page.html") && !found.stderr.contains("panicked"), "{}", found.stderr);
        let page = scratch.read("page.html");
        assert!(page.len() < 2_000_000, "{} bytes", page.len());
        Self(page[page.find("<body>").unwrap()..page.rfind("<script>").unwrap()].to_owned())
    }

    fn of_model(name: &str, model: &str, arguments: &str) -> Self {
        let scratch = Scratch::new();
        Self::of(&format!("check {} {arguments}", scratch.write(name, model)))
    }

    /// The same page, as a person reads it.
    fn words(&self) -> Self {
        let text: String = self.0.split('<').filter_map(|piece| Some(piece.split_once('>')?.1)).collect();
        Self(text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&").replace('\u{a0}', " "))
    }

    /// Asserts that it has the `parts`, in this order.
    #[track_caller]
    fn has(&self, parts: &[&str]) -> &Self {
        parts.iter().fold(self.0.as_str(), |rest, part| {
            rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in {:.20000}", self.0)).1
        });
        self
    }

    fn count(&self, part: &str) -> usize {
        self.0.matches(part).count()
    }
}

#[test]
fn a_failure_comes_first_and_a_state_that_is_reached_is_none() {
    let page = Page::of(TRAIN_GATE);
    page.has(&[
        "href=\"#query-2\"",
        "href=\"#query-1\"",
        "class=\"failure\" id=\"query-2\"",
        "id=\"query-1\"",
    ]);
    assert_eq!(page.count("class=\"failure\""), 1);
    page.words().has(&[
        "2 queries, 1 fails",
        "✗ not robust",
        "✓ robust",
        "With clock rates off by up to 1%, the query is violated at time",
        "with on_bridge = 2.",
        "With exact clocks the query is satisfied. It is a race",
        ".x > 4 (line 29) and Gate.y <= 4 (line 59)",
        "1 of 4 processes left out",
        "NOT ROBUST",
    ]);
}

#[test]
fn each_ending_has_its_sentence() {
    let stuck = "clock x; chan c; process P() { state a, b { x <= 4 }; init a; trans a -> b { guard x == 3; }, b -> a { sync c!; }; }
        process Q() { state q; init q; } system P, Q;";
    let told = |model, query| Page::of_model("m.xta", model, &format!("-q '{query}'")).words();
    told(stuck, "A[] not (deadlock and P.b)").has(&[
        "deadlocked at time 3, with P in b and Q in q.",
        "P may not stay in b for ever, but cannot take c!. Q has no way out.",
    ]);
    told(stuck, "A<> P.b")
        .has(&["need never come: from time 0 on, the system can idle for ever, with P in a"]);
    told(COUNTER, "A[] n >= 0").has(&["the check stopped", "a run-time error strikes at time 2002", "1001"]);
    Page::of("check examples/sampler.xml -q 'sup: unread'")
        .words()
        .has(&["With exact clocks unread <= 1, but with drifting clocks unread <= 2"]);
    Page::of("check cli/tests/models/lossy.xta -q 'Sender.waiting --> Sender.done'").words().has(&[
        "Sender.waiting holds at time 1, and Sender.done never follows",
        "can repeat a loop of",
        "The loop",
    ]);
}

#[test]
fn synchronisations_are_arrows_to_the_receivers() {
    Page::of(TRAIN_GATE).has(&["class=\"life r\"><small>near[", "class=\"life l from-l\""]);
    Page::of("check cli/tests/models/lossy.xta -q 'E<> Link.carrying'").has(&[
        "class=\"life r from-r\"",
        "class=\"life l r\"><small>send! broadcast",
        "class=\"life l from-l\"",
    ]);
    Page::of("check cli/tests/models/forks.tck -q 'E<> Ann.hungry'")
        .has(&["class=\"life r from-r\"><small>ann_left, take", "class=\"life l from-l\""]);
}

#[test]
fn a_stopwatch_is_set_if_it_has_run_and_not_if_it_has_stood_still() {
    let model = "clock x, y; process P() { state a { y' == 0 }, b { x' == 0 }; init a;
        trans a -> b { guard x == 4; assign x = 0; }; } system P;";
    Page::of_model("m.xta", model, "-q 'E<> P.b' --semantics standard")
        .has(&["class=\"changes\"><div><span>x = 0</span></div>"]);
}

#[test]
fn automata_keep_their_layout_or_get_one() {
    let polling = "class=\"place\" x=\"226\" y=\"-14\"";
    let sampler = Page::of("check examples/sampler.xml");
    sampler.has(&[
        "<th class=\"lane\">unread",
        "<rect class=\"culprit\"",
        "x == PERIOD &amp;&amp; unread &lt; 2",
        polling,
    ]);
    assert_eq!(sampler.count("<rect class=\"culprit\""), 3);
    for place in ["", "x=\"0\" y=\"0\"", "x=\"NaN\" y=\"1e99\""] {
        let model = example("sampler.xml").replace("x=\"240\" y=\"0\"", place);
        let page = Page::of_model("m.xml", &model, "");
        assert_eq!([page.count(polling), page.count("NaN"), page.count("class=\"way\"")], [0, 0, 3]);
    }
    let forked = example("sampler.xml")
        .replace(
            "<init ref=\"id1\"/>",
            r#"<branchpoint id="b" x="120" y="90"/><init ref="id1"/>
        <transition><source ref="b"/><target ref="id2"/></transition>"#,
        )
        .replacen("<target ref=\"id2\"/>\n", "<target ref=\"b\"/>", 1);
    let page = Page::of_model("m.xml", &forked, "");
    page.has(&["data-part=\"1e0\"", "data-part=\"1e1\"", "x=\"115\" y=\"85\""]);
}

#[test]
fn rounds_are_folded_and_what_creeps_is_plotted() {
    Page::of("check examples/sampler.xml").words().has(&[
        "An error adds up",
        "Round 1 of",
        "Logger.y − Sensor.x creeps",
    ]);
    let counter = Page::of_model("m.xta", COUNTER, "-q 'A[] n < 900'");
    counter.words().has(&[
        "Round 1 of 900",
        "898 more rounds, until time 1798",
        "Round 900 of 900",
        "n creeps",
    ]);
    assert_eq!(counter.count("data-values"), 3);
    let lipsync = Page::of_model("m.xml", &run("generate lipsync 0.1").stdout, "");
    lipsync.words().has(&["Cycle 1 of", "more cycles in", "ahead creeps"]);
}

#[test]
fn a_large_model_is_cut_down_to_what_matters() {
    let crowd =
        "broadcast chan go; process P(const int[0,299] i) { state a, b; init a; trans a -> b { sync go?; }; }
        process S() { state a, b; init a; trans a -> b { sync go!; }; } system P, S;";
    let page = Page::of_model("m.xta", crowd, "-q 'A[] S.a'");
    page.words().has(&["289 of 301 processes left out", "others", "+288", "and 261 others"]);

    let names: Vec<_> = (0..=400).map(|number| format!("l{number}")).collect();
    let edges: Vec<_> = names.windows(2).map(|pair| format!("{} -> {} {{}}", pair[0], pair[1])).collect();
    let chain = format!(
        "process P() {{ state {}; init l0; trans {}; }} system P;",
        names.join(", "),
        edges.join(", ")
    );
    Page::of_model("m.xta", &chain, "-q 'A[] not P.l400'").words().has(&[
        "160 more steps",
        "of its 400 edges",
        "l400",
    ]);
}

#[test]
fn no_number_of_queries_makes_the_page_too_large() {
    let scratch = Scratch::new();
    let query = |number| format!("A[] n < {} && {} > 0\n", 1 + number % 4, ["1"; 60].join(" + "));
    let queries = scratch.write("m.q", (0..1500).map(query).collect::<String>());
    let page = Page::of_model("m.xta", COUNTER, &format!("{queries} --semantics standard --threads 1"));
    page.words().has(&["1500 queries, 1500 fail", "violated here", "no room for this run", "more answers"]);
}

#[test]
fn a_margin_has_its_plot_and_an_integration_both_runs() {
    assert_eq!(Page::of("margin examples/puri.xta --all-locations").count("<circle class=\"reached"), 4);
    let reached = Page::of("margin examples/handshake.xml -q 'E<> unread == 1'");
    assert_eq!(
        [reached.count("<circle class=\"reached exact\""), reached.count("unsafe"), reached.count("✗")],
        [1, 0, 0]
    );
    Page::of("margin examples/handshake.xml").has(&[
        "✓ margin 5/2",
        "With bounds off by up to 2.5",
        "<rect class=\"culprit\"",
    ]);
    Page::of("integrate examples/cell-deadline.xml --component Robot").words().has(&[
        "part at time 33",
        "no time at which Press: done -> open",
        "the component alone",
        "τ",
        "NOT PRESERVED: stability fails",
        "press_time = 26",
        "The component alone",
    ]);
}

#[test]
fn the_page_of_a_job_has_the_automata_too() {
    let scratch = Scratch::new();
    let (_cluster, url) = cluster_with_jobs(&scratch);
    run(&format!("submit examples/sampler.xml --trace --coordinator {url}"));
    Page::of(&format!("wait 1 --coordinator {url}")).has(&["y &lt;= PERIOD / 2"]);
}

#[test]
fn markup_stays_text() {
    let scratch = Scratch::new();
    let page = Page::of(&format!("check {}", write_markup_model(&scratch)));
    assert!(page.words().count(MARKUP) > 3);
    assert_eq!(["<img", "</script", "http"].map(|part| page.count(part)), [0; 3]);
}

#[test]
fn a_page_is_tried_before_the_search_and_written_after_it() {
    let scratch = Scratch::new();
    let model = scratch.write("endless.xta", ENDLESS);
    let check = |name| format!("check {model} -q 'A[] n >= 0' --workers 1 --html {}", scratch.path(name));
    for name in ["none/page.html", "folder/", "endless.xta/page.html"] {
        run(&check(name)).assert_fails(2, "cannot write the file");
    }
    let mut searching = Daemon::start(&check("page.html"));
    searching.await_log("worker joined");
    assert!(!scratch.has("page.html"));
}

#[test]
fn a_page_replaces_only_a_page() {
    let scratch = Scratch::new();
    let write = |flag, name| run(&format!("check {flag} {} examples/sampler.xml", scratch.path(name)));
    for (name, text) in [("other.xta", COUNTER), ("mine.html", "<!DOCTYPE html><title>Mine</title>")] {
        scratch.write(name, text);
        write("--html", name).assert_fails(2, "is not replaced");
        assert_eq!(scratch.read(name), text);
    }
    scratch.write(
        "page.html",
        "<!DOCTYPE html><html lang=\"en\"><head><title>released.xml · driftzone traces</title>",
    );
    for flag in ["--html", "--trace-html"] {
        assert_eq!(write(flag, "page.html").status, Some(0));
        assert!(scratch.read("page.html").contains("content=\"default-src 'none';"));
    }
}
