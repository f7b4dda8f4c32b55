"""The example timing controller drives two KS0678s and a gate driver under cocotb and Icarus.

`python test_gradient.py` writes sim_build/gradient.png. With `--broken` the controller sends a
stray start pulse, and the test fails. So it does with `--broken 2`, a stuck POL; 3, a late STV; and
4, an inverted OE.
"""

import argparse
import sys
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge, Timer
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from lcdcosim.cocotb import Monitor


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def shows_the_gradient(dut):
    # pol, stv, cpv and oe are found by name. What would harm the panel is a warning, unless denied.
    pins = {"clk2": "clk", "clk1": "load", "dio1": "start", "d": "data"}
    harmful = ["settling", "dc-balance", "gate-offset", "oe-inverted"]
    monitor = Monitor(dut, "ks0678", chips=2, deny=harmful, **pins)

    Clock(dut.clk, 25, unit="ns").start()
    await Timer(40, unit="ns")  # until the reset, the controller's outputs are x
    dut.rst_n.value = 0
    await Timer(40, unit="ns")
    dut.rst_n.value = 1
    await RisingEdge(dut.done)

    picture = monitor.panel.picture()
    picture.save_png("gradient.png")
    monitor.stop()  # judges the whole run
    assert (picture.width, picture.height) == (280, 16)
    for y in range(picture.height):
        for x in range(picture.width):
            assert picture.codes(x, y) == (x // 5, 4 * y, 63 - x // 5)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--broken", type=int, nargs="?", const=1, default=0, choices=range(5))
    here = Path(__file__).resolve().parent
    runner = get_runner("icarus")
    runner.build(
        sources=[here / "gradient_top.sv", *(here / "../../controller").glob("*.sv")],
        hdl_toplevel="gradient_top",
        parameters={"Broken": parser.parse_args().broken},
        timescale=("1ns", "1ps"),
        always=True,
    )
    tests, failed = get_results(runner.test("test_gradient", hdl_toplevel="gradient_top"))
    sys.exit(tests == 0 or failed > 0)
