"""cocotb tests of the monitor on a described chip, which test_described.py runs."""

import cocotb
import lcdcosim
import pytest
from cocotb.triggers import Timer
from conftest import PROGRAMS
from lcdcosim.cocotb import Monitor

ODD = PROGRAMS / "odd.toml"


async def send_line(dut):
    dut.le.value = 0
    for group, (first, second) in enumerate([(0x3FF, 0x200), (0x003, 0x155)]):
        dut.go_n.value, dut.d.value = int(group != 0), second << 10 | first
        for level in (1, 0):
            dut.sck.value = level
            await Timer(1, "us")
    dut.le.value = 1
    await Timer(1, "us")


@cocotb.test()
async def a_path_names_the_chip(dut):
    with pytest.raises(lcdcosim.Error, match="no signal for `go_n`"):
        Monitor(dut, ODD, go_n=None)
    monitor = Monitor(dut, str(ODD))
    await send_line(dut)
    assert monitor.panel.codes() == [0x3FF, 0x200, 0x003, 0x155]


@cocotb.test()
async def settings_can_remove_the_start_pin(dut):
    monitor = Monitor(dut, ODD, settings=["carry=false", "start=false", "start.delay=0"])
    await send_line(dut)
    assert "go_n" not in [pin.name for pin in monitor.panel.spec.inputs]
    assert monitor.panel.codes() == [0x3FF, 0x200, 0x003, 0x155]
