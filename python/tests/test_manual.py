import re
import subprocess
import sys

import pytest
from support import CHECKOUT


@pytest.mark.usefixtures("cluster")
def test_the_example_prints_what_the_manual_shows(
    url: str, monkeypatch: pytest.MonkeyPatch
) -> None:
    manual = (CHECKOUT / "docs/python.md").read_text("utf-8")
    program, shown = re.findall(
        r"^```(?:python|text)\n(.*?)^```", manual, re.DOTALL | re.MULTILINE
    )
    monkeypatch.setenv("DRIFTZONE_COORDINATOR", url)
    monkeypatch.setenv("DRIFTZONE_TOKEN_FILE", "token")
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == shown
