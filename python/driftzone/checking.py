"""`driftzone check`, and its results."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from typing import TYPE_CHECKING

from .command import answers
from .lifetimes import Lifetime, read_lifetime
from .options import AnyPath, CheckOptions, flags, question
from .values import (
    Culprit,
    Json,
    Number,
    Results,
    Undecided,
    Verdict,
    optional,
    read_culprits,
    read_number,
    read_truth,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Extreme:
    """The `sup` or `inf` of an expression. The `value` is None if no state counts."""

    expression: str
    value: Number | None
    attained: bool


@dataclass(frozen=True)
class Interval:
    low: Number
    low_attained: bool
    high: Number
    high_attained: bool


@dataclass(frozen=True)
class Bounds:
    """The values that an expression of a `bounds` query takes."""

    expression: str
    intervals: tuple[Interval, ...]


class LapseKind(Enum):
    RACE = "race"
    ADDS_UP = "adds-up"


@dataclass(frozen=True)
class Lapse:
    """How drift does what exact clocks cannot."""

    kind: LapseKind
    bounds: tuple[Culprit, ...]


@dataclass(frozen=True)
class CheckResult:
    """One query's answers, under the chosen semantics and with exact clocks."""

    query: str
    verdict: Verdict
    standard_verdict: Verdict
    robust: bool | Undecided
    only_in_the_limit: bool
    reason: str | None
    safe_delta: Fraction | None
    lapse: Lapse | None
    values: tuple[Extreme, ...]
    limit_values: tuple[Extreme, ...]
    bounds: tuple[Bounds, ...]
    limit_bounds: tuple[Bounds, ...]
    stored_states: int
    seconds: float
    raw: Json = field(repr=False, compare=False)
    number: int = 1
    at_drift: Lifetime | None = None

    def __bool__(self) -> bool:
        """That of the `verdict`."""
        return bool(self.verdict)


def check(
    model: AnyPath,
    *queries: str,
    query_file: AnyPath | None = None,
    **options: Unpack[CheckOptions],
) -> Results[CheckResult]:
    """Checks the `queries`, else those in the `query_file`, else the model's own."""
    words = question(model, queries, query_file)
    return answers(read_check, "check", *words, *flags(options))


def read_check(raw: Json) -> CheckResult:
    return CheckResult(
        query=raw["query"],
        verdict=Verdict(raw["verdict"]),
        standard_verdict=Verdict(raw["standard_verdict"]),
        robust=read_truth(raw.get("robust")),
        only_in_the_limit=raw.get("only_in_the_limit", False),
        reason=raw.get("reason"),
        safe_delta=optional(Fraction, raw.get("safe_delta")),
        lapse=optional(read_lapse, raw.get("lapse")),
        values=tuple(map(read_extreme, raw.get("values", ()))),
        limit_values=tuple(map(read_extreme, raw.get("limit_values", ()))),
        bounds=tuple(map(read_bounds, raw.get("bounds", ()))),
        limit_bounds=tuple(map(read_bounds, raw.get("limit_bounds", ()))),
        stored_states=raw["stored_states"],
        seconds=raw["seconds"],
        raw=raw,
        number=raw["number"],
        at_drift=optional(read_lifetime, raw.get("at_drift")),
    )


def read_lapse(raw: Json) -> Lapse:
    return Lapse(LapseKind(raw["kind"]), read_culprits(raw["bounds"]))


def read_extreme(raw: Json) -> Extreme:
    value = optional(read_number, raw["value"])
    return Extreme(raw["expression"], value, raw["attained"])


def read_bounds(raw: Json) -> Bounds:
    return Bounds(raw["expression"], tuple(map(read_interval, raw["intervals"])))


def read_interval(raw: Json) -> Interval:
    low, high = read_number(raw["low"]), read_number(raw["high"])
    return Interval(low, raw["low_attained"], high, raw["high_attained"])
