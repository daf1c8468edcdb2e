"""The package's exceptions. A query that is left undecided is a result, and no error."""

from collections.abc import Mapping, Sequence
from typing import Any


class Error(Exception):
    """Has the command's message, its `results` so far, and any JSON as `raw`."""

    def __init__(
        self,
        message: str,
        results: Sequence[Any] = (),
        raw: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(message)
        self.results = list(results)
        self.raw = raw or {}


class InputError(Error):
    """A bad option, file, model or query, or a run-time error in the model."""


class ClusterError(Error):
    """The cluster could not be reached, refused the client, or failed."""


class JobCancelled(Error):
    """The job that was waited for has been cancelled."""


class CommandNotFound(Error):
    """There is no `driftzone` command."""


class UndecidedError(Error):
    """An answer that is neither true nor false was used as a condition."""
