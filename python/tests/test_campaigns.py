import json
import subprocess
from fractions import Fraction

import pytest
from support import CHECKOUT, write

from driftzone import (
    InputError,
    RunStatus,
    UndecidedError,
    Verdict,
    find_command,
    load_campaign,
)

RELEASED = CHECKOUT / "cli/tests/released/3c60204/stored/campaign"

CAMPAIGN = """title = "Of every kind"

[[runs]]
models = "examples/handshake.xml"
semantics = "guards"
delta = "5/2"
queries = ["A[] unread <= 1", "A[] not deadlock"]

[[runs]]
models = "examples/handshake.xml"
kind = "margin"
queries = ["A[] unread <= 1", "A[] unread == 0"]

[[runs]]
models = "endless.xta"
queries = "A[] n >= 0"
time_limit = "50ms"
"""


def test_a_campaign_that_has_just_run() -> None:
    write("c.toml", CAMPAIGN)
    command = [
        find_command(),
        "campaign",
        "run",
        "c.toml",
        "--out=out",
    ]
    assert subprocess.run(command, check=False).returncode == 3
    campaign = load_campaign("out")
    assert (campaign.title, campaign.is_complete) == ("Of every kind", True)
    loosened, unsupported, exact, unsafe, stopped = campaign.runs
    assert (loosened.delta, loosened.verdict) == (Fraction(5, 2), Verdict.NOT_SATISFIED)
    assert unsupported.verdict is Verdict.UNSUPPORTED
    assert unsupported.standard_verdict is Verdict.SATISFIED
    assert (exact.kind, exact.margin, unsafe.margin) == ("margin", Fraction(5, 2), None)
    assert stopped.status is RunStatus.TIMEOUT
    for answer in [stopped.verdict, stopped.standard_verdict, stopped.margin]:
        with pytest.raises(UndecidedError, match="unknown"):
            bool(answer)
    with pytest.raises(TypeError, match="no truth value"):
        bool(stopped)


def test_the_results_that_the_first_release_stored() -> None:
    *checks, margin = load_campaign(RELEASED).runs
    assert [(run.family, run.size, run.semantics) for run in checks] == [
        ("fischer", size, semantics)
        for semantics in ["standard", "drift"]
        for size in [2, 3, 4]
    ]
    assert {run.verdict for run in checks} == {Verdict.NOT_SATISFIED}
    assert (checks[0].stored_states, checks[0].peak_memory_bytes) == (18, 9_023_488)
    assert margin.margin == Fraction(5, 2)


def test_an_interval_is_not_a_margin() -> None:
    stored = json.loads((RELEASED / "results.json").read_bytes())
    stored["runs"][-1]["margin"] = "1/3..2/5"
    write("results.json", json.dumps(stored))
    assert load_campaign(".").runs[-1].margin is Verdict.UNKNOWN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "cannot read the file"),
        ('{"format": 1,', "line 1 column 14"),
        ("[]", "not a campaign's results"),
        ('{"format": 1}', "no field 'runs'"),
        ('{"format": 1, "runs": [{"status": "lost"}]}', "'lost'"),
        ('{"format": 2}', "format 2"),
    ],
)
def test_a_bad_file_names_its_cause(text: str | None, cause: str) -> None:
    if text is not None:
        write("results.json", text)
    with pytest.raises(InputError, match=rf"results\.json: .*{cause}"):
        load_campaign(".")
