"""What becomes of a query at a given drift."""

from dataclasses import dataclass
from fractions import Fraction

from .values import Json, Undecided, optional, read_truth


@dataclass(frozen=True)
class Lifetime:
    """Nothing fails before `safe_until`, and a replayed run fails at `fails_by`.

    Where that run would be too long there is `fails_at_about`, which is no proof.
    """

    epsilon: Fraction
    tolerated: bool | Undecided
    safe_until: Fraction | None
    fails_by: Fraction | None
    fails_at_about: Fraction | None
    fast: tuple[str, ...]
    slow: tuple[str, ...]
    error: str | None
    reason: str | None


def read_lifetime(raw: Json) -> Lifetime:
    return Lifetime(
        epsilon=Fraction(raw["epsilon"]),
        tolerated=read_truth(raw["tolerated"]),
        safe_until=optional(Fraction, raw.get("safe_until")),
        fails_by=optional(Fraction, raw.get("fails_by")),
        fails_at_about=optional(Fraction, raw.get("fails_at_about")),
        fast=tuple(raw.get("fast", ())),
        slow=tuple(raw.get("slow", ())),
        error=raw.get("error"),
        reason=raw.get("reason"),
    )
