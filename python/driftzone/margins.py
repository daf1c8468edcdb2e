"""`driftzone margin`, and its results."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, NoReturn

from .command import answers
from .lifetimes import Lifetime, read_lifetime
from .options import AnyPath, MarginOptions, flags, question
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
class Witness:
    """An unsafe run at `delta`, which may end in a run-time `error`."""

    delta: Fraction
    bounds: tuple[Culprit, ...]
    error: str | None


@dataclass(frozen=True)
class MarginResult:
    """The imprecision that one query tolerates.

    The `margin` is None if even exact clocks are unsafe. Where it is unknown, `at_least`
    and `at_most` are what has been proved of it.
    """

    query: str
    margin: Number | Undecided | None
    safe_at_margin: bool | Undecided
    at_least: Number | None
    at_most: Number | None
    drift_ppm: float | None
    platform_needs: Fraction | None
    platform_fits: bool | Undecided
    witness: Witness | None
    reason: str | None
    seconds: float
    raw: Json = field(repr=False, compare=False)
    number: int = 1
    at_drift: Lifetime | None = None

    def __bool__(self) -> NoReturn:
        raise TypeError("a margin's result has no truth value; look at its `margin`")


def margin(
    model: AnyPath,
    *queries: str,
    query_file: AnyPath | None = None,
    **options: Unpack[MarginOptions],
) -> Results[MarginResult]:
    """Finds the margin of each query. They are chosen as for `check`."""
    words = question(model, queries, query_file)
    return answers(read_margin, "margin", *words, *flags(options))


def read_margin(raw: Json) -> MarginResult:
    platform = raw.get("platform", {})
    return MarginResult(
        query=raw["query"],
        margin=read_extent(raw),
        safe_at_margin=read_truth(raw["safe_at_margin"]),
        at_least=optional(read_number, raw["at_least"]),
        at_most=optional(read_number, raw["at_most"]),
        drift_ppm=raw["drift_ppm"],
        platform_needs=optional(Fraction, platform.get("needs")),
        platform_fits=read_truth(platform.get("fits")),
        witness=optional(read_witness, raw.get("witness")),
        reason=raw.get("reason"),
        seconds=raw["seconds"],
        raw=raw,
        number=raw["number"],
        at_drift=optional(read_lifetime, raw.get("at_drift")),
    )


def read_extent(raw: Json) -> Number | Undecided | None:
    if raw["is_exact"]:
        return optional(read_number, raw["margin"])
    return Verdict.UNSUPPORTED if raw["margin"] == "unsupported" else Verdict.UNKNOWN


def read_witness(raw: Json) -> Witness:
    delta, bounds = Fraction(raw["delta"]), read_culprits(raw["bounds"])
    return Witness(delta, bounds, raw.get("error"))
