"""`driftzone repair`, and its result."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING

from .command import run
from .errors import UndecidedError
from .options import AnyPath, Rational, RepairOptions, flags, question
from .values import Json

if TYPE_CHECKING:
    from typing_extensions import Unpack


class RepairStatus(Enum):
    UNNEEDED = "unneeded"
    REPAIRED = "repaired"
    PARTLY_REPAIRED = "partly-repaired"
    BEYOND_REPAIR = "beyond-repair"
    NOT_FOUND = "not-found"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Change:
    """`amount` is added to a clock bound, or to the value of a `constant`."""

    line: int
    constant: str | None
    before: str
    after: str
    amount: int


@dataclass(frozen=True)
class RepairResult:
    """Verified `changes` and their `diff`, or why there are none."""

    status: RepairStatus
    changes: tuple[Change, ...]
    diff: str | None
    timers: tuple[str, ...]
    reason: str | None
    seconds: float
    raw: Json = field(repr=False, compare=False)

    def __bool__(self) -> bool:
        """Whether the model is repaired, or needs no change."""
        if self.status is RepairStatus.UNKNOWN:
            raise UndecidedError(f"the answer is unknown: {self.reason}")
        return self.status in (RepairStatus.UNNEEDED, RepairStatus.REPAIRED)


def repair(
    model: AnyPath,
    *queries: str,
    margin: Rational,
    query_file: AnyPath | None = None,
    **options: Unpack[RepairOptions],
) -> RepairResult:
    """Looks for changes of clock constants that give the queries this `margin`."""
    words = question(model, queries, query_file)
    raw = run("repair", *words, *flags({"margin": margin, **options}))
    return RepairResult(
        status=RepairStatus(raw["status"]),
        changes=tuple(map(read_change, raw["changes"])),
        diff=raw["diff"],
        timers=tuple(raw["timers"]),
        reason=raw["reason"],
        seconds=raw["seconds"],
        raw=raw,
    )


def read_change(raw: Json) -> Change:
    before, after = raw["before"], raw["after"]
    return Change(raw["line"], raw["constant"], before, after, raw["amount"])
