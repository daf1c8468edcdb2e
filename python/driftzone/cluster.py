"""Jobs on a standing cluster."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, overload

from .campaigns import Campaign, load_campaign
from .checking import CheckResult, read_check
from .command import answers, run
from .errors import JobCancelled
from .margins import MarginResult, read_margin
from .options import AnyPath, flags, operand, question
from .values import Json, Results, T

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .options import (
        Access,
        CheckJobOptions,
        MarginJobOptions,
        MarginOutput,
        Submission,
    )

READERS: dict[str, Callable[[Json], Any]] = {"check": read_check, "margin": read_margin}


class JobState(Enum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


@dataclass(frozen=True)
class Job(Generic[T]):
    """A job as it was when the coordinator was asked. Waiting for it gives a `T`."""

    id: int
    kind: str
    title: str
    owner: str
    priority: int
    state: JobState
    done: int
    total: int
    message: str | None
    raw: Json = field(repr=False, compare=False)


class Cluster:
    """A coordinator's client. What is not given comes from the command's variables."""

    def __init__(self, url: str | None = None, **access: Unpack[Access]) -> None:
        self._flags = flags({"coordinator": url, **access})

    def submit_check(
        self,
        model: AnyPath,
        *queries: str,
        query_file: AnyPath | None = None,
        **options: Unpack[CheckJobOptions],
    ) -> Job[Results[CheckResult]]:
        """Queues what `check` does."""
        words = question(model, queries, query_file)
        return self._ask("submit", "check", *words, *flags(options))

    def submit_margin(
        self,
        model: AnyPath,
        *queries: str,
        query_file: AnyPath | None = None,
        **options: Unpack[MarginJobOptions],
    ) -> Job[Results[MarginResult]]:
        """Queues what `margin` does."""
        words = question(model, queries, query_file)
        return self._ask("submit", "margin", *words, *flags(options))

    def submit_campaign(
        self, campaign: AnyPath, **options: Unpack[Submission]
    ) -> Job[Campaign]:
        """Queues a campaign's file, or a built-in campaign by its name."""
        return self._ask("submit", "campaign", operand(campaign), *flags(options))

    def jobs(self) -> list[Job[Any]]:
        """The newest 1,000 jobs, and the first 1,000 in the queue."""
        return list(map(read_job, run("jobs", *self._flags)["jobs"]))

    def status(self, job: Job[Any] | int) -> Job[Any]:
        """The job as it is now."""
        return self._ask("status", id_of(job))

    def cancel(self, job: Job[Any] | int) -> Job[Any]:
        """Ends the job. Its results so far are kept."""
        return self._ask("cancel", id_of(job))

    @overload
    def wait(
        self,
        job: Job[T],
        *,
        out: AnyPath | None = None,
        **options: Unpack[MarginOutput],
    ) -> T: ...

    @overload
    def wait(
        self, job: int, *, out: AnyPath | None = None, **options: Unpack[MarginOutput]
    ) -> Any: ...

    def wait(
        self,
        job: Job[Any] | int,
        *,
        out: AnyPath | None = None,
        **options: Unpack[MarginOutput],
    ) -> Any:
        """The job's results. A campaign's reports go to `out`, by default job-ID."""
        if not isinstance(job, Job):
            job = self.status(job)
        words = ["wait", id_of(job), *self._flags, *flags(options)]
        if job.kind == "campaign":
            return wait_for_campaign(words, Path(out or f"job-{job.id}"))
        read_entry = READERS.get(job.kind, dict)
        return answers(read_entry, *words, *flags({"out": out}))

    def _ask(self, *arguments: str) -> Job[Any]:
        return read_job(run(*arguments, *self._flags))


def wait_for_campaign(words: list[str], out: Path) -> Campaign:
    try:
        run(*words, *flags({"out": out}))
    except JobCancelled as error:
        error.results = list(load_campaign(out).runs)
        raise
    return load_campaign(out)


def id_of(job: Job[Any] | int) -> str:
    return str(job.id if isinstance(job, Job) else operator.index(job))


def read_job(raw: Json) -> Job[Any]:
    return Job(
        id=raw["id"],
        kind=raw["kind"],
        title=raw["title"],
        owner=raw["owner"],
        priority=raw["priority"],
        state=JobState(raw["state"]),
        done=raw["done"],
        total=raw["total"],
        message=raw["message"],
        raw=raw,
    )
