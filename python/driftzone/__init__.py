"""Check timed automata under drifting clocks, by running the `driftzone` command."""

import pkgutil

from .campaigns import Campaign, Run, RunStatus, load_campaign
from .checking import Bounds, CheckResult, Extreme, Interval, Lapse, LapseKind, check
from .cluster import Cluster, Job, JobState
from .command import find_command
from .errors import (
    ClusterError,
    CommandNotFound,
    Error,
    InputError,
    JobCancelled,
    UndecidedError,
)
from .lifetimes import Lifetime
from .margins import MarginResult, Witness, margin
from .repairs import Change, RepairResult, RepairStatus, repair
from .values import Culprit, Number, Results, Undecided, Verdict

# protoc generates the gRPC client as `driftzone.v1`, elsewhere on the path, where this
# package would otherwise hide it.
__path__ = pkgutil.extend_path(__path__, __name__)

__all__ = [
    "Bounds", "Campaign", "Change", "CheckResult", "Cluster", "ClusterError",
    "CommandNotFound", "Culprit", "Error", "Extreme", "InputError", "Interval", "Job",
    "JobCancelled", "JobState", "Lapse", "LapseKind", "Lifetime", "MarginResult",
    "Number", "RepairResult", "RepairStatus", "Results", "Run", "RunStatus",
    "Undecided", "UndecidedError", "Verdict", "Witness",
    "check", "find_command", "load_campaign", "margin", "repair",
]  # fmt: skip
