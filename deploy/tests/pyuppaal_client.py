"""Points pyuppaal at $DRIFTZONE, and holds what its tracer prints against the runs in driftzone's JSON."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import pyuppaal
from pyuppaal.utap import utap_parser

DRIFTZONE = os.environ["DRIFTZONE"]
# The tracer cuts names off here.
LONGEST_NAME = 31

Json = dict[str, Any]


def expect(what: str, wanted: object, got: object) -> None:
    if wanted != got:
        sys.exit(f"FAILED: {what}: expected {wanted!r}, got {got!r}")


def stays(trace: Json) -> Iterator[Json]:
    """The state in which each stay of a run begins, with the edges that lead there."""
    now = {**trace["initial"], "edges": []}
    yield now
    for step in trace["steps"]:
        now = {
            "locations": now["locations"] | step.get("locations", {}),
            "variables": now["variables"] | step.get("variables", {}),
            "clocks": step.get("readings", step["clocks"]),
            "edges": step["edges"],
        }
        if step["edges"]:
            yield now


def place(process: str, location: str) -> str:
    """UPPAAL puts a `_` before the id of a location without a name."""
    return f"{process[:LONGEST_NAME]}.{location.lstrip('_')[: LONGEST_NAME - 1]}"


def compare(what: str, read: Any, trace: Json) -> None:
    """What was `read` has the locations, variables and edges of `trace`, and zones that hold its clocks."""
    run = list(stays(trace))
    expect(f"{what}: states", len(run), len(read.states))
    for index, stay in enumerate(run):
        at = f"{what}: state {index}"
        places = [place(*pair) for pair in stay["locations"].items()]
        told = [place(*name.split(".", 1)) for name in read.states[index]]
        expect(at, sorted(places), sorted(told))
        values = [
            (name[:LONGEST_NAME], int(value))
            for name, value in stay["variables"].items()
        ]
        variables = read.global_variables[index]
        told_values = zip(variables.variables_name, map(int, variables.variables_value))
        expect(at, sorted(values), sorted(told_values))
        clocks = {
            name[:LONGEST_NAME]: Fraction(value)
            for name, value in stay["clocks"].items()
        }
        clocks["t(0)"] = Fraction(0)
        for bound in read.clock_constraints[index].clockzones:
            room = int(bound.bound_value) - clocks[bound.clock1] + clocks[bound.clock2]
            expect(f"{at}: {bound}", True, room >= 0 if bound.is_equal else room > 0)
        if index > 0:
            compare_edges(at, read.transitions[index - 1].edges, stay["edges"])


def compare_edges(at: str, read: list[Any], edges: list[Json]) -> None:
    """Those that were `read` are parted at branchpoints, and may end in the values that they select."""
    ends: dict[str, list[str]] = {}
    for edge in read:
        source, target = (
            place(*end.split()[0].split(".", 1))
            for end in (edge.start_location, edge.end_location)
        )
        ends.setdefault(edge.process, [source, target])[1] = target
    wanted = [
        [place(edge["process"], edge[end]) for end in ("source", "target")]
        for edge in edges
    ]
    expect(at, wanted, list(ends.values()))


def compare_traces(model: Path, *options: str) -> None:
    """Of each query that has one."""
    copy = shutil.copy(model, "model.xml")
    check = [
        DRIFTZONE,
        "check",
        copy,
        "--json",
        "--time-limit=10s",
        "--trace",
        "--trace-xtr=trace",
        *options,
    ]
    results = json.loads(
        subprocess.run(check, capture_output=True, check=False).stdout
    )["results"]
    traces = {
        number: result["trace"]
        for number, result in enumerate(results, 1)
        if "trace" in result
    }
    expect(f"{model.name} has a trace", True, bool(traces))
    for number, trace in traces.items():
        text = utap_parser(
            pyuppaal.Verifyta().compile_to_if(copy), f"trace-{number}.xtr"
        )
        compare(f"{model.name}, query {number}", pyuppaal.SimTrace(text), trace)
    steps = sum(len(trace["steps"]) for trace in traces.values())
    print(f"ok: the tracer reads {model.name}: {len(traces)} traces, {steps} steps")


def verify_examples(examples: Path) -> None:
    """Through pyuppaal's own functions."""
    sampler = pyuppaal.UModel(shutil.copy(examples / "sampler.xml", "sampler.xml"))
    expect("verdicts", 2, sampler.verify().count(" -- Formula is satisfied."))
    expect("a trace with exact clocks", None, sampler.easy_verify())
    os.environ["DRIFTZONE_SEMANTICS"] = "drift"
    expect(
        "unread under drift",
        ["2"],
        sampler.easy_verify().global_variables[-1].variables_value,
    )
    del os.environ["DRIFTZONE_SEMANTICS"]

    handshake = pyuppaal.UModel(
        shutil.copy(examples / "handshake.xml", "handshake.xml")
    )
    handshake.queries = ["E<> Logger.waiting && Logger.y == 5"]
    for options in ("-t 0", "-t 1 -o 0", "-t 2"):
        trace = handshake.easy_verify(options)
        expect(f"the actions with {options}", ["written"], trace.actions)
        expect(
            f"the last state with {options}",
            ["Sensor.measuring", "Logger.waiting"],
            trace.states[-1],
        )
    print("ok: pyuppaal verifies the examples")


def main() -> None:
    examples = Path(__file__).resolve().parents[2] / "examples"
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        Path("verifyta").symlink_to(DRIFTZONE)
        pyuppaal.set_verifyta_path(f"{scratch}/verifyta")
        for model in sys.argv[1:]:
            compare_traces(Path(model), "--semantics=standard")
        if len(sys.argv) == 1:
            verify_examples(examples)
            compare_traces(examples / "sampler.xml")
            compare_traces(
                examples / "cell.xml",
                "--fastest",
                "-q",
                "E<> Press.pressing",
                "-q",
                "E[] true",
            )


if __name__ == "__main__":
    main()
