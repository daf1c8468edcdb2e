"""The results that a campaign leaves in its folder."""

import json
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from pathlib import Path
from typing import NoReturn

from .errors import InputError
from .options import AnyPath
from .values import Json, Number, Undecided, Verdict, optional, read_number

FORMAT = 1


class RunStatus(Enum):
    SOLVED = "solved"
    TIMEOUT = "timeout"
    OUT_OF_MEMORY = "out-of-memory"
    UNKNOWN = "unknown"
    UNSUPPORTED = "unsupported"
    ERROR = "error"


@dataclass(frozen=True)
class Run:
    """One run. An answer that it did not give is undecided; `raw` has any interval."""

    model: str
    family: str
    size: float | None
    query: str
    repetition: int
    tool: str
    kind: str
    semantics: str
    delta: Fraction | None
    threads: int
    workers: int
    status: RunStatus
    message: str | None
    verdict: Verdict
    standard_verdict: Verdict
    margin: Number | Undecided | None
    seconds: float
    cpu_seconds: float | None
    peak_memory_bytes: int | None
    stored_states: int | None
    raw: Json = field(repr=False, compare=False)

    def __bool__(self) -> NoReturn:
        raise TypeError("a run has no truth value; look at its `status` or `verdict`")


@dataclass(frozen=True)
class Campaign:
    title: str
    is_complete: bool
    runs: tuple[Run, ...]
    raw: Json = field(repr=False, compare=False)


def load_campaign(folder: AnyPath) -> Campaign:
    """Reads the results.json in `folder`."""
    path = Path(folder, "results.json")
    try:
        raw = json.loads(path.read_bytes())
        if raw["format"] > FORMAT:
            reason = f"it has format {raw['format']}, and this reads up to {FORMAT}"
            raise InputError(f"{path}: {reason}")
        runs = tuple(map(read_run, raw["runs"]))
        return Campaign(raw["title"], raw["is_complete"], runs, raw)
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from error
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        cause = f"it has no field {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path}: not a campaign's results: {cause}") from error


def read_run(raw: Json) -> Run:
    status = RunStatus(raw["status"])
    missing: Undecided = (
        Verdict.UNSUPPORTED if status is RunStatus.UNSUPPORTED else Verdict.UNKNOWN
    )
    return Run(
        model=raw["model"],
        family=raw["family"],
        size=raw.get("size"),
        query=raw["query"],
        repetition=raw["repetition"],
        tool=raw["tool"],
        kind=raw.get("kind", "check"),
        semantics=raw["semantics"],
        delta=optional(Fraction, raw.get("delta")),
        threads=raw["threads"],
        workers=raw["workers"],
        status=status,
        message=raw.get("message"),
        verdict=Verdict(raw.get("verdict") or missing.value),
        standard_verdict=Verdict(raw.get("standard_verdict") or missing.value),
        margin=read_extent(raw.get("margin"), missing),
        seconds=raw["seconds"],
        cpu_seconds=raw.get("cpu_seconds"),
        peak_memory_bytes=raw.get("peak_memory_bytes"),
        stored_states=raw.get("stored_states"),
        raw=raw,
    )


def read_extent(text: str | None, missing: Undecided) -> Number | Undecided | None:
    if text is None or ".." in text:
        return missing
    return None if text == "none" else read_number(text)
