"""The cocotb side of test_families.py."""

import cocotb
from cocotb.clock import Clock
from cocotb.handle import HierarchyObject
from cocotb.triggers import Timer
from lcdcosim.cocotb import Monitor


@cocotb.test()
async def the_monitor_finds_the_pins_of_the_rows(dut: HierarchyObject) -> None:
    dut.rst_n.value = 0
    dut.shades.value = 0o4004
    Clock(dut.clk, 20, "ns").start()
    monitor = Monitor(dut, "stn", width=16)
    await Timer(45, "ns")
    dut.rst_n.value = 1
    await Timer(5, "us")
    monitor.stop()
    assert monitor.violations == []
    assert monitor.panel.picture().rgb() == bytes.fromhex("ffffff 000000 000000 ffffff") * 4 * 5
