"""Writes a Rust module that compiles only as long as a release's public items do what they did.

It calls every function with its own types, takes every struct and enum apart, asks for every trait that
a type had, and implements every trait that others could. Run it on the release's own checkout:

    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS='-Zunstable-options --output-format json' cargo doc --no-deps --lib
    python write_api.py target/doc/*.json >api.rs
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Node = dict[str, Any]

HEADER = """//! Written by write_api.py. What compiles here must go on compiling, so never edit it.
#![allow(warnings, clippy::all)]
"""
# What a library's own crates call themselves, and the few types that their first module does not export.
CRATES = {
    "core": "std",
    "alloc": "std",
    "serde_core": "serde",
    "futures_core": "futures_util",
}
HOMES = [
    "tokio::sync::watch",
    "tonic::service::interceptor",
    "tonic::service",
    "tonic::transport",
    "tonic",
    "serde",
    "bytemuck",
]
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}
UNPROMISED_TRAITS = {"UnwindSafe", "RefUnwindSafe", "Unpin", "Sealed"}


def kind(node: Node) -> tuple[str, Any]:
    """The tag and the contents of one of rustdoc's enums."""
    return next(iter(node.items()))


def is_named_type(parameter: Node) -> bool:
    return "type" in parameter["kind"] and not parameter["kind"]["type"]["is_synthetic"]


class Crate:
    def __init__(self, file: str, exported: dict[tuple[str, ...], str]) -> None:
        self.doc = json.loads(Path(file).read_text())
        self.exported = exported
        root = self.item(self.doc["root"])
        self.items = list(self.walk(root, root["name"]))
        for path, item in self.items:
            exported.setdefault(self.definition(item["id"]), path)
        self.own = ""

    def item(self, number: int) -> Node:
        found: Node = self.doc["index"][str(number)]
        return found

    def definition(self, number: int) -> tuple[str, ...]:
        return tuple(self.doc["paths"][str(number)]["path"])

    def walk(self, module: Node, path: str) -> Iterator[tuple[str, Node]]:
        for item in map(self.item, module["inner"]["module"]["items"]):
            name = item["name"]
            if use := item["inner"].get("use"):
                name, item = use["name"], self.item(use["id"])
            if "module" in item["inner"]:
                yield from self.walk(item, f"{path}::{name}")
            else:
                yield f"{path}::{name}", item

    def path(self, path: Node) -> str:
        crate, *modules, name = definition = self.definition(path["id"])
        full = "::".join([CRATES.get(crate, crate), *modules]) + "::"
        homes = (home for home in HOMES if full.startswith(home + "::"))
        home = next(homes, "::".join([CRATES.get(crate, crate), *modules[:1]]))
        return self.exported.get(definition, f"{home}::{name}") + self.arguments(
            path["args"]
        )

    def arguments(self, arguments: Node | None) -> str:
        if not arguments:
            return ""
        tag, it = kind(arguments)
        if tag == "parenthesized":
            return f"({self.types(it['inputs'])}){self.output(it['output'])}"
        parts = [one.get("lifetime") or self.type(one["type"]) for one in it["args"]]
        parts += [
            f"{one['name']} = {self.type(one['binding']['equality']['type'])}"
            for one in it["constraints"]
        ]
        return f"<{', '.join(parts)}>" if parts else ""

    def types(self, types: list[Node]) -> str:
        return ", ".join(map(self.type, types))

    def output(self, output: Node | None) -> str:
        return f" -> {self.type(output)}" if output else ""

    def type(self, node: Node) -> str:
        match kind(node):
            case "generic", "Self":
                return self.own
            case "generic" | "primitive", name:
                return str(name)
            case "resolved_path", path:
                return self.path(path)
            case "borrowed_ref", it:
                words = [
                    it["lifetime"],
                    it["is_mutable"] and "mut",
                    self.type(it["type"]),
                ]
                return "&" + " ".join(filter(None, words))
            case "tuple", parts:
                return f"({self.types(parts)})"
            case "slice", element:
                return f"[{self.type(element)}]"
            case "array", it:
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "impl_trait", bounds:
                return f"impl {self.bounds(bounds)}"
            case "dyn_trait", it:
                return "dyn " + " + ".join(
                    self.path(one["trait"]) for one in it["traits"]
                )
            case "function_pointer", it:
                return f"fn({self.types([type for _, type in it['sig']['inputs']])}){self.output(it['sig']['output'])}"
            case "qualified_path", it:
                return f"{self.type(it['self_type'])}::{it['name']}"
        raise ValueError(f"a type of an unknown kind: {node}")

    def bounds(self, bounds: list[Node]) -> str:
        words = (
            self.path(it["trait"])
            if tag == "trait_bound"
            else it
            if tag == "outlives"
            else None
            for tag, it in map(kind, bounds)
        )
        return " + ".join(filter(None, words))

    def generics(self, *lists: Node) -> tuple[str, str]:
        """The parameters and the `where` clause."""
        names, clauses = [], []
        for generics in lists:
            for parameter in generics["params"]:
                it = parameter["kind"].get("type", {})
                if not it.get("is_synthetic"):
                    bounds = self.bounds(it.get("bounds", []))
                    names.append(parameter["name"] + (bounds and f": {bounds}"))
            for _, it in map(kind, generics["where_predicates"]):
                clauses.append(f"{self.type(it['type'])}: {self.bounds(it['bounds'])}")
        names.sort(key=lambda name: not name.startswith("'"))
        return (
            f"<{', '.join(names)}>" if names else "",
            f" where {', '.join(clauses)}" if clauses else "",
        )

    def signature(self, function: Node, *outer: Node, is_method: bool = False) -> str:
        parameters, clause = self.generics(*outer, function["generics"])
        inputs = ", ".join(
            f"{'self' if is_method and name == 'self' else f'a{index}'}: {self.type(type)}"
            for index, (name, type) in enumerate(function["sig"]["inputs"])
        )
        output = self.output(function["sig"]["output"])
        first = dict(function["sig"]["inputs"]).get("self", {})
        if (
            not is_method
            and "borrowed_ref" in first
            and not first["borrowed_ref"]["lifetime"]
        ):
            # A method's result borrows from `self`, and a function has to say so.
            inputs = inputs.replace("&", "&'s ", 1)
            output = (
                output.replace("'_", "'s").replace("&", "&'s ").replace("&'s '", "&'")
            )
            parameters = f"<'s, {parameters[1:]}" if parameters else "<'s>"
        return f"{parameters}({inputs}){output}{clause}"

    def use(self, path: str, item: Node, *outer: Node) -> Iterator[str]:
        """Functions without their names, with # in place of each."""
        match kind(item["inner"]):
            case "function", it:
                header = it["header"]
                types = [
                    one["name"]
                    for one in it["generics"]["params"]
                    if is_named_type(one)
                ]
                turbofish = f"::<{', '.join(types)}>" if types else ""
                call = f"{path}{turbofish}({', '.join(f'a{index}' for index in range(len(it['sig']['inputs'])))})"
                prefix = "const " * header["is_const"] + "async " * header["is_async"]
                yield f"{prefix}fn #{self.signature(it, *outer)} {{ {call}{'.await' * header['is_async']} }}"
            case "constant" | "assoc_const", it:
                type = (
                    self.type(it["type"])
                    .replace("&", "&'static ")
                    .replace("'static 'static", "'static")
                )
                yield f"const fn #{self.generics(*outer)[0]}() -> {type} {{ {path} }}"
            case "type_alias", it:
                parameters, type = (
                    self.generics(it["generics"])[0],
                    self.type(it["type"]),
                )
                yield f"fn #{parameters}(a: {path}{parameters}) -> {type} {{ a }}"
            case "struct" | "enum", it:
                yield from self.use_type(path, item, it)
            case "trait", it:
                yield from self.use_trait(path, it)

    def pattern(self, path: str, item: Node, is_open: bool) -> tuple[str, str]:
        """A pattern for a struct or a variant, and a statement that needs its fields' types."""
        shape = kind(item["inner"])[1]["kind"]
        numbers = [] if isinstance(shape, str) else kind(shape)[1]
        if isinstance(numbers, dict):
            is_open, numbers = (
                is_open or numbers["has_stripped_fields"],
                numbers["fields"],
            )
        fields = [self.item(number) for number in numbers if number is not None]
        names = [f"a{index}" for index in range(len(fields))]
        parts = [f"{field['name']}: {name}" for field, name in zip(fields, names)]
        parts += [".."] * (is_open or None in numbers)
        types = "".join(
            f"&{self.type(field['inner']['struct_field'])}, " for field in fields
        )
        values = "".join(f"{name}, " for name in names)
        return (
            f"{path} {{ {', '.join(parts)} }}",
            f"let _: ({types}) = ({values});" if fields else "",
        )

    def use_type(self, path: str, item: Node, it: Node) -> Iterator[str]:
        names = ", ".join(parameter["name"] for parameter in it["generics"]["params"])
        self.own, is_open = (
            path + (names and f"<{names}>"),
            "non_exhaustive" in item["attrs"],
        )
        if "variants" in it:
            cases = [
                self.pattern(f"{path}::{one['name']}", one, False)
                for one in map(self.item, it["variants"])
            ]
            cases += [("_", "")] * is_open
        else:
            cases = [self.pattern(path, item, is_open)]
        arms = " ".join(
            f"{pattern} => {{ {statement} }}" for pattern, statement in cases
        )
        yield f"fn #{self.generics(it['generics'])[0]}(a: &{self.own}) {{ match a {{ {arms} }} }}"

        plain = []
        for block in (self.item(number)["inner"]["impl"] for number in it["impls"]):
            if block["blanket_impl"] or block["is_negative"]:
                continue
            self.own = self.type(block["for"])
            if not block["trait"]:
                for member in map(self.item, block["items"]):
                    yield from self.use(
                        f"<{self.own}>::{member['name']}", member, block["generics"]
                    )
            elif (
                self.definition(block["trait"]["id"])[-1]
                not in UNSTABLE_TRAITS | UNPROMISED_TRAITS
            ):
                trait, (parameters, clause) = (
                    self.path(block["trait"]),
                    self.generics(block["generics"]),
                )
                if parameters or not self.own.startswith(path):
                    lifetimes = parameters if "'" in trait else ""
                    has = f"fn has{lifetimes}<T: {trait}>() {{}}".replace("><", ", ")
                    yield f"fn #{parameters}(){clause} {{ {has} has::<{self.own}>() }}"
                else:
                    plain.append(trait)
        if plain:
            yield f"fn #() where {path}: {' + '.join(plain)} {{}}"

    def use_trait(self, path: str, it: Node) -> Iterator[str]:
        members = list(map(self.item, it["items"]))
        bound = {"trait_bound": {"trait": {"id": self.number_of(path), "args": None}}}
        implementor = {
            "params": [{"name": "S", "kind": {"type": {"bounds": [bound]}}}],
            "where_predicates": [],
        }
        self.own = "S"
        for member in members:
            yield from self.use(f"<S as {path}>::{member['name']}", member, implementor)
        if "Sealed" not in self.bounds(it["bounds"]):
            self.own = "Self"
            required = (
                f"fn {member['name']}{self.signature(function, is_method=True)} {{ loop {{}} }}"
                for member in members
                if not (function := member["inner"]["function"])["has_body"]
            )
            yield f"fn #(a: &dyn {path}) {{ struct Own; impl {path} for Own {{ {' '.join(required)} }} }}"

    def number_of(self, path: str) -> int:
        return int(next(item["id"] for known, item in self.items if known == path))


def main(files: list[str]) -> None:
    exported: dict[tuple[str, ...], str] = {}
    crates = [Crate(file, exported) for file in files]
    # The messages gain fields as their .proto files do, and are tested as those.
    items = [
        (crate, path, item)
        for crate in crates
        for path, item in crate.items
        if "::v1::" not in path
    ]
    print(HEADER)
    for number, line in enumerate(
        line for crate, path, item in items for line in crate.use(path, item)
    ):
        print(line.replace("#", f"f{number}", 1))


if __name__ == "__main__":
    main(sys.argv[1:])
