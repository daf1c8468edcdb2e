import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import NO_LOSS, SAMPLER, write

from driftzone import CommandNotFound, Error, check


def test_the_module_is_the_command() -> None:
    command = [sys.executable, "-m", "driftzone", "check", SAMPLER, "-q", NO_LOSS]
    ran = subprocess.run(
        [*command, "--expect=robust"], capture_output=True, check=False
    )
    assert ran.returncode == 1
    assert b"NOT ROBUST" in ran.stdout


def test_a_chosen_command_that_is_missing(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("DRIFTZONE", "./absent")
    with pytest.raises(CommandNotFound, match=r"DRIFTZONE is \./absent"):
        check(SAMPLER)


def test_the_command_on_the_path(monkeypatch: pytest.MonkeyPatch) -> None:
    Path("driftzone").symlink_to(os.environ["DRIFTZONE"])
    monkeypatch.delenv("DRIFTZONE")
    monkeypatch.setenv("PATH", os.getcwd())
    assert check(SAMPLER, NO_LOSS)[0].robust is False


def test_a_command_that_is_killed(monkeypatch: pytest.MonkeyPatch) -> None:
    script = write(
        "dying", "#!/bin/sh\necho warning: beware >&2; printf '{\"res'; kill -KILL $$"
    )
    script.chmod(0o700)
    monkeypatch.setenv("DRIFTZONE", "./dying")
    with pytest.raises(Error, match=r"(?s)signal 9.*beware"):
        check(SAMPLER)
