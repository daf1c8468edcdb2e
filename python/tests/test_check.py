import math
import pprint
import shutil
from datetime import timedelta
from fractions import Fraction
from pathlib import Path

import pytest
from support import HANDSHAKE, NO_LOSS, SAMPLER, write

from driftzone import (
    Bounds,
    Extreme,
    InputError,
    Interval,
    LapseKind,
    UndecidedError,
    Verdict,
    check,
)
from driftzone.checking import read_check


def test_a_model_that_is_not_robust() -> None:
    [result] = check(SAMPLER, NO_LOSS)
    assert result.query == NO_LOSS
    assert result.standard_verdict is Verdict.SATISFIED
    assert result.verdict is Verdict.NOT_SATISFIED
    assert result.robust is False
    assert not result
    assert result.lapse and result.lapse.kind is LapseKind.ADDS_UP
    lines = {culprit.bound: culprit.line for culprit in result.lapse.bounds}
    assert lines["Sensor.x >= 10"] == 16


def test_a_robust_model_with_its_own_queries_on_workers() -> None:
    [result] = check(Path(HANDSHAKE), workers=2)
    assert result
    assert result.robust is True
    assert result.safe_delta and 0 < result.safe_delta < Fraction(5, 2)
    assert len(result.raw["workers"]) == 2


def test_queries_from_a_file_and_from_labels() -> None:
    results = check("examples/fischer.xta", query_file="examples/fischer.q")
    assert [result.query[:3] for result in results] == ["A[]", "E<>"]
    [result] = check("examples/crossing.tck", labels=["crossing", "open"])
    assert "crossing" in result.query and "open" in result.query


def test_picked_queries_keep_their_numbers() -> None:
    queries = ["E<> true", "no query", NO_LOSS, "E<> false"]
    picks: list[str | list[int | str]] = ["1,3-4", [4, 1, 3], [1, "3-4"]]
    for pick in picks:
        results = check(SAMPLER, *queries, pick=pick)
        assert [result.number for result in results] == [1, 3, 4]
    assert check(SAMPLER, *queries, pick=3)[0].query == NO_LOSS
    with pytest.raises(InputError, match="--pick"):
        check(SAMPLER, pick=[])


def test_a_given_drift() -> None:
    lost, kept = (result.at_drift for result in check(SAMPLER, drift="1%"))
    assert lost and (lost.tolerated, lost.fast) == (False, ("Sensor.x",))
    assert lost.safe_until == lost.fails_by == Fraction(26000, 101)
    assert kept and kept.tolerated is True


def test_options_reach_the_command() -> None:
    [safe] = check(HANDSHAKE, semantics="guards", delta=Fraction(12, 5), trace=False)
    [unsafe] = check(HANDSHAKE, semantics="guards", delta=2.5, trace=True, threads=None)
    assert safe and not unsafe
    assert "trace" in unsafe.raw


def test_extremes_are_exact() -> None:
    model = write(
        "m.xta",
        "clock x, y; process P() { state a { x <= 3 }; init a; trans a -> a { assign x = 0; }; } system P;",
    )
    some, none = check(
        model, "sup: x, y", "sup{false}: x", semantics="guards", delta="1/3"
    )
    assert some.values == (Extreme("x", 3, True), Extreme("y", math.inf, False))
    assert some.limit_values[0] == Extreme("x", Fraction(10, 3), True)
    assert none.values == (Extreme("x", None, False),)


def test_bounds_come_from_the_command() -> None:
    [result] = check(
        "examples/preemption.xta",
        "bounds{Task(2).Idle}: Task(2).age",
        semantics="standard",
    )
    assert result.bounds == (Bounds("Task(2).age", (Interval(10, True, 12, True),)),)


def test_fractions_infinities_and_bounds_are_read() -> None:
    def intervals(low: object, high: object) -> list[object]:
        ends = {"low": low, "low_attained": True, "high": high, "high_attained": False}
        return [{"expression": "x", "intervals": [ends]}]

    result = read_check({
        "number": 1, "query": "bounds: x", "verdict": "satisfied", "standard_verdict": "satisfied",
        "stored_states": 1, "seconds": 0.1,
        "values": [{"expression": "x", "value": "7/2", "attained": True}],
        "limit_values": [{"expression": "x", "value": "-inf", "attained": False}],
        "bounds": intervals(1, "inf"),
        "limit_bounds": intervals("-inf", "1/3"),
    })  # fmt: skip
    assert result.values == (Extreme("x", Fraction(7, 2), True),)
    assert result.limit_values == (Extreme("x", -math.inf, False),)
    assert result.bounds == (Bounds("x", (Interval(1, True, math.inf, False),)),)
    limit = Interval(-math.inf, True, Fraction(1, 3), False)
    assert result.limit_bounds == (Bounds("x", (limit,)),)


@pytest.mark.parametrize("limit", ["50ms", 0.05, timedelta(milliseconds=50)])
def test_unknown_is_neither_true_nor_false(limit: str | float | timedelta) -> None:
    [result] = check("endless.xta", "A[] n >= 0", time_limit=limit)
    assert result.verdict is Verdict.UNKNOWN
    assert result.reason and "time limit of 50ms" in result.reason
    for answer in [result, result.verdict, result.standard_verdict, result.robust]:
        assert answer not in (True, False, None)
        with pytest.raises(UndecidedError, match="unknown"):
            bool(answer)


def test_unsupported_is_neither_true_nor_false() -> None:
    [result] = check(HANDSHAKE, "A[] not deadlock", semantics="guards")
    assert result.verdict is Verdict.UNSUPPORTED
    assert result.standard_verdict is Verdict.SATISFIED
    with pytest.raises(UndecidedError, match="unsupported"):
        all([result])


def test_a_list_of_results_does_not_pass_for_a_verdict() -> None:
    results = check(SAMPLER, NO_LOSS, "E<> true")
    assert any(results) and not all(results)
    assert NO_LOSS in pprint.pformat(results)
    with pytest.raises(TypeError, match=r"use all\(\)"):
        bool(results)


@pytest.mark.parametrize("name", ["-", "--help", "-q.xml", "a 'b' \"c\" $(d); δ.xml"])
def test_a_file_name_stays_a_name(name: str) -> None:
    shutil.copy(SAMPLER, name)
    assert check(name, NO_LOSS)[0].robust is False
    write(name, "E<> unread == 1")
    assert check(SAMPLER, query_file=name)[0].query == "E<> unread == 1"


@pytest.mark.parametrize("text", ["--help", "-q", "--", "E<> \"a\" 'b' $(touch c)"])
def test_a_query_stays_text(text: str) -> None:
    with pytest.raises(InputError, match="query 1") as caught:
        check(SAMPLER, text, NO_LOSS)
    unread, answered = caught.value.results
    assert (unread.query, unread.verdict) == (text, Verdict.UNSUPPORTED)
    assert answered.verdict is Verdict.NOT_SATISFIED


def test_a_query_may_start_with_a_minus() -> None:
    [result] = check(SAMPLER, "-unread > 0 --> false", semantics="standard")
    assert result.verdict is Verdict.SATISFIED


def test_bad_input_names_its_cause() -> None:
    with pytest.raises(InputError, match=r"absent\.xml"):
        check("absent.xml")
    with pytest.raises(InputError, match=r"broken\.xta:2"):
        check(write("broken.xta", "clock x;\nprocess {"), "E<> true")
    with pytest.raises(InputError, match="unraed"):
        check(SAMPLER, "A[] unraed <= 1")
    with pytest.raises(InputError, match=r"soon.*--time-limit"):
        check(SAMPLER, time_limit="soon")
    with pytest.raises(InputError, match="null byte"):
        check(SAMPLER, "E<> \0")
    with pytest.raises(InputError, match="--treads"):
        check(SAMPLER, treads=1)  # type: ignore[call-arg]
    with pytest.raises(TypeError, match="an argument of its own"):
        check(SAMPLER, [NO_LOSS])  # type: ignore[arg-type]


def test_a_run_time_error_comes_with_its_trace() -> None:
    text = "int[0,1] n; process P() { state a; init a; trans a -> a { assign n++; }; } system P;"
    with pytest.raises(InputError, match=r"overflow\.xta:1") as caught:
        check(write("overflow.xta", text), "A[] n >= 0")
    assert "error_trace" in caught.value.raw


def test_warnings_are_logged(caplog: pytest.LogCaptureFixture) -> None:
    assert all(check(HANDSHAKE, NO_LOSS, query_file=SAMPLER))
    [record] = caplog.records
    assert (record.name, record.levelname) == ("driftzone", "WARNING")
    assert SAMPLER in record.message
