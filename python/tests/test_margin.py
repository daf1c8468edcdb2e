import math
from fractions import Fraction

import pytest
from support import HANDSHAKE, NO_LOSS, SAMPLER, write

from driftzone import InputError, UndecidedError, Verdict, margin


def test_an_exact_margin_with_its_witness() -> None:
    [result] = margin(HANDSHAKE)
    assert result.margin == result.at_least == result.at_most == Fraction(5, 2)
    assert result.safe_at_margin is False
    assert result.drift_ppm == pytest.approx(200_000)
    assert result.witness and result.witness.delta == Fraction(5, 2)
    bounds = {culprit.bound for culprit in result.witness.bounds}
    assert bounds == {"Sensor.x >= 10", "Logger.y <= 5"}


def test_zero_infinite_and_no_margin_differ() -> None:
    results = margin(SAMPLER, NO_LOSS, "A[] true", "A[] unread == 0")
    assert [result.margin for result in results] == [0, math.inf, None]
    with pytest.raises(TypeError, match="no truth value"):
        all(results)


def test_platforms() -> None:
    [fast] = margin(HANDSHAKE, loop_period=0.5, clock_tick=Fraction(1, 10))
    assert (fast.platform_needs, fast.platform_fits) == (Fraction(12, 5), True)
    [slow] = margin(HANDSHAKE, loop_period=1, clock_tick=1)
    assert (slow.platform_needs, slow.platform_fits) == (Fraction(8), False)


def test_only_some_processes() -> None:
    assert margin(HANDSHAKE, only=["Logger"])[0].margin == 5
    with pytest.raises(InputError, match="no process `--Nobody`"):
        margin(HANDSHAKE, only=["Logger", "--Nobody"])


def test_an_interval_is_not_a_margin() -> None:
    # Under any δ the clock passes 3, by less and less, which no single run shows.
    text = """clock x, y;
    process P() { state start, a, b { y <= 1 }; init start;
        trans start -> a { guard x == 1; assign x = 0; },
            a -> b { guard y == 2; assign y = 0; },
            b -> a { guard x >= 2; assign x = 0; }; }
    system P;"""
    [result] = margin(
        write("m.xta", text), "E<> P.b && y != 1 && x > 3", tolerance="1/50"
    )
    assert result.margin is Verdict.UNKNOWN
    assert result.at_least == 0
    assert result.at_most and result.at_most <= Fraction(1, 50)


def test_a_missing_margin_is_neither_true_nor_false() -> None:
    assert margin(HANDSHAKE, "A[] not deadlock")[0].margin is Verdict.UNSUPPORTED
    [result] = margin(
        "endless.xta", "A[] n >= 0", time_limit="50ms", loop_period=1, clock_tick=1
    )
    for answer in [result.margin, result.safe_at_margin, result.platform_fits]:
        with pytest.raises(UndecidedError, match="unknown"):
            bool(answer)
