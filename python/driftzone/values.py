"""What the results of checks, margins and campaigns have in common."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Any, Literal, NoReturn, TypeAlias, TypeVar

from .errors import UndecidedError

T = TypeVar("T")
Json: TypeAlias = Mapping[str, Any]
Number: TypeAlias = Fraction | float
"""Exact: the only floats are `math.inf` and `-math.inf`."""


class Verdict(Enum):
    """The answer to a query. The last three are for a campaign's integrations."""

    SATISFIED = "satisfied"
    NOT_SATISFIED = "not-satisfied"
    UNKNOWN = "unknown"
    UNSUPPORTED = "unsupported"
    PRESERVED = "preserved"
    NOT_PRESERVED = "not-preserved"
    INCONCLUSIVE = "inconclusive"

    def __bool__(self) -> bool:
        """Raises `UndecidedError` unless the answer was proved, one way or the other."""
        if self in (Verdict.SATISFIED, Verdict.PRESERVED):
            return True
        if self in (Verdict.NOT_SATISFIED, Verdict.NOT_PRESERVED):
            return False
        raise UndecidedError(f"the answer is {self.value}: neither true nor false")


Undecided: TypeAlias = Literal[Verdict.UNKNOWN, Verdict.UNSUPPORTED]
"""Stands for any answer that is missing, since None would pass for false."""


class Results(list[T]):
    """A result for each query, in order."""

    def __bool__(self) -> NoReturn:
        """As a plain list, it would let `assert check(...)` pass on any verdicts."""
        raise TypeError("results have no truth value together; use all() or any()")

    def __repr__(self) -> str:
        """pprint asks for the truth value of whatever has a list's own `__repr__`."""
        return f"Results({super().__repr__()})"


@dataclass(frozen=True)
class Culprit:
    """A clock bound that gives way on a run, `uses` times."""

    bound: str
    place: str
    line: int | None
    uses: int


def read_culprits(bounds: list[Json]) -> tuple[Culprit, ...]:
    return tuple(
        Culprit(raw["bound"], raw["place"], raw.get("line"), raw["uses"])
        for raw in bounds
    )


def read_number(raw: str | int) -> Number:
    return float(raw) if raw in ("inf", "-inf") else Fraction(raw)


def read_truth(raw: bool | None) -> bool | Undecided:
    return Verdict.UNKNOWN if raw is None else raw


def optional(read: Callable[[Any], T], raw: object) -> T | None:
    return None if raw is None else read(raw)
