"""Finding the `driftzone` command, and running it for its JSON."""

import json
import logging
import os
import shutil
import subprocess
import sysconfig
from collections.abc import Callable, Iterator
from pathlib import Path

from .errors import ClusterError, CommandNotFound, Error, InputError, JobCancelled
from .values import Json, Results, T

ERRORS_BY_STATUS = {2: InputError, 3: JobCancelled, 4: ClusterError}


def find_command() -> str:
    """`$DRIFTZONE`, else the command installed with this package, else one on PATH."""
    if chosen := os.environ.get("DRIFTZONE"):
        if found := shutil.which(chosen):
            return found
        raise CommandNotFound(f"DRIFTZONE is {chosen}, which is not a program")
    for folder in [*script_folders(), None]:
        if found := shutil.which("driftzone", path=folder):
            return found
    raise CommandNotFound("driftzone is not installed or on PATH; set DRIFTZONE to it")


def script_folders() -> Iterator[Path]:
    """Those that go with this copy of the package come first: versions may differ."""
    site = Path(__file__).resolve().parent.parent
    for scheme in map(sysconfig.get_paths, sysconfig.get_scheme_names()):
        if Path(scheme["platlib"]).resolve() == site:
            yield Path(scheme["scripts"])
    yield site / "bin"  # pip install --target
    yield Path(sysconfig.get_path("scripts"))  # pip install --editable


def run(*arguments: str, read_entry: Callable[[Json], object] = dict) -> Json:
    """The object that the command prints. `read_entry` is for an error's results."""
    command = [find_command(), *arguments, "--json"]
    try:
        process = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, check=False
        )
    except OSError as error:
        raise Error(f"cannot run {command[0]}: {error.strerror}") from error
    except ValueError as error:
        raise InputError(f"an argument cannot be passed on: {error}") from error
    status = process.returncode
    complaints = process.stderr.decode(errors="replace").strip()
    try:
        output: Json = json.loads(process.stdout)
    except ValueError:
        output = {}
    # Statuses 1, 3 and 5 without an error only say what the results say too.
    if output and "error" not in output and status in (0, 1, 3, 5):
        if complaints:
            logging.getLogger("driftzone").warning("%s", complaints)
        return output
    message = output.get("error") or complaints.removeprefix("error: ")
    if status not in ERRORS_BY_STATUS or not message:
        ending = f"signal {-status}" if status < 0 else f"status {status}"
        message = f"{command[0]} ended with {ending}\n{message}".strip()
    raise ERRORS_BY_STATUS.get(status, Error)(
        message,
        [read_entry(entry) for entry in output.get("results", ())],
        output,
    )


def answers(read_entry: Callable[[Json], T], *arguments: str) -> Results[T]:
    """The result of each query."""
    return Results(map(read_entry, run(*arguments, read_entry=read_entry)["results"]))
