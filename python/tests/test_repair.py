from fractions import Fraction

import pytest
from support import ENDLESS, HANDSHAKE, SAMPLER, write

from driftzone import Change, RepairStatus, UndecidedError, margin, repair


def test_a_repaired_model_has_its_margin() -> None:
    result = repair(HANDSHAKE, margin=Fraction(7, 2), out="repaired.xml")
    assert result and result.changes == (Change(6, "PERIOD", "10", "13", 3),)
    assert result.diff and "\n+const int PERIOD = 13;\n" in result.diff
    assert margin("repaired.xml")[0].margin == Fraction(7, 2)


def test_beyond_repair_is_false_and_unknown_is_neither() -> None:
    result = repair(SAMPLER, margin=0.5)
    assert not result and result.status is RepairStatus.BEYOND_REPAIR
    assert result.timers == ("Logger.y", "Sensor.x")
    endless = write("endless.xta", ENDLESS)
    with pytest.raises(UndecidedError, match="not enough time"):
        bool(repair(endless, "A[] n >= 0", margin=1, time_limit=0.1))
