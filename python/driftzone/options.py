"""The command's options as keywords: `time_limit="1m"` is `--time-limit=1m`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from fractions import Fraction
from typing import Literal, TypeAlias, TypedDict

AnyPath: TypeAlias = str | os.PathLike[str]
Rational: TypeAlias = Fraction | float | str
Duration: TypeAlias = timedelta | float | str
"""A number is in seconds."""


class Search(TypedDict, total=False):
    labels: Sequence[str]
    pick: int | str | Iterable[int | str] | None
    drift: Rational | None
    order: Literal["auto", "bfs", "dfs"]
    reduce: Literal["auto", "none"]
    threads: int | None
    use_workers: int | None
    time_limit: Duration | None
    memory_limit: int | str | None
    spill: AnyPath | None
    trace: bool


class CheckSearch(Search, total=False):
    semantics: Literal["drift", "guards", "standard"]
    delta: Rational | None
    engine: Literal["zones", "regions"]
    stable_zones: Literal["on-demand", "exhaustive"]


class MarginSearch(Search, total=False):
    only: Sequence[str]
    tolerance: Rational | None
    all_locations: bool


class Access(TypedDict, total=False):
    token_file: AnyPath | None
    tls_ca: AnyPath | None
    tls_name: str | None
    heartbeat_timeout: Duration | None


class Place(Access, total=False):
    workers: int | None
    coordinator: str | None
    fresh: bool
    checkpoint: AnyPath | None
    checkpoint_every: Duration | None


class Output(TypedDict, total=False):
    html: AnyPath | None
    trace_html: AnyPath | None


class MarginOutput(Output, total=False):
    loop_period: Rational | None
    clock_tick: Rational | None


class Submission(TypedDict, total=False):
    key: str | None
    priority: int


class RepairOptions(Access, total=False):
    labels: Sequence[str]
    out: AnyPath | None
    keep: Sequence[str]
    only: Sequence[str]
    change_periods: bool
    time_limit: Duration | None
    memory_limit: int | str | None
    threads: int | None
    workers: int | None
    coordinator: str | None


class CheckOptions(CheckSearch, Place, Output): ...


class MarginOptions(MarginSearch, Place, MarginOutput): ...


class CheckJobOptions(CheckSearch, Submission): ...


class MarginJobOptions(MarginSearch, Submission): ...


def flags(options: Mapping[str, object]) -> list[str]:
    """Each value is joined to its option, so that none is taken for another option."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        match value:
            case None | False:
                pass
            case True:
                words.append(flag)
            case timedelta():
                words.append(f"{flag}={value // timedelta(microseconds=1)}us")
            case os.PathLike():
                words.append(f"{flag}={os.fspath(value)}")
            case Iterable() if name == "pick" and not isinstance(value, str):
                # As one word, so that an empty list is refused and does not pick all.
                words.append(f"{flag}={','.join(map(str, value))}")
            case Iterable() if not isinstance(value, str):
                words.extend(f"{flag}={item}" for item in value)
            case _:
                words.append(f"{flag}={value}")
    return words


def operand(path: AnyPath) -> str:
    """A file's name that is neither an option nor `-`, which is standard input."""
    name = os.fspath(path)
    return f"./{name}" if name.startswith("-") else name


def question(
    model: AnyPath, queries: Sequence[str], query_file: AnyPath | None
) -> list[str]:
    for query in queries:
        if not isinstance(query, str):
            raise TypeError(
                f"a query is a str, each an argument of its own, not {query!r}"
            )
    files = [model] if query_file is None else [model, query_file]
    return [*map(operand, files), *flags({"query": queries})]
