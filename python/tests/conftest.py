"""Each test runs in a folder of its own, against the command at `$DRIFTZONE`."""

import os
import secrets
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pytest
from support import CHECKOUT, ENDLESS

import driftzone


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """With the examples, and with none of the user's settings for clusters."""
    monkeypatch.setenv("DRIFTZONE", os.path.abspath(driftzone.find_command()))
    monkeypatch.setenv("PYTHONPATH", str(CHECKOUT / "python"))
    for name in [name for name in os.environ if name.startswith("DRIFTZONE_")]:
        monkeypatch.delenv(name)
    shutil.copytree(CHECKOUT / "examples", tmp_path / "examples")
    (tmp_path / "endless.xta").write_text(ENDLESS)
    monkeypatch.chdir(tmp_path)


@contextmanager
def server(*arguments: str) -> Iterator[subprocess.Popen[str]]:
    command = [driftzone.find_command(), *arguments, "--token-file=token"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def url(folder: None) -> Iterator[str]:
    """That of a coordinator on loopback, whose token is in the file `token`."""
    Path("token").write_text(secrets.token_hex())
    with server("coordinator", "--listen=127.0.0.1:0", "--state=state") as process:
        assert process.stdout
        yield process.stdout.readline().split()[-1]


@pytest.fixture
def idle_cluster(url: str) -> driftzone.Cluster:
    """It has no worker, so its jobs never end."""
    return driftzone.Cluster(url, token_file="token")


@pytest.fixture
def cluster(url: str, idle_cluster: driftzone.Cluster) -> Iterator[driftzone.Cluster]:
    with server("worker", f"--coordinator={url}", "--threads=1"):
        yield idle_cluster
