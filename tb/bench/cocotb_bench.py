"""The usual way to do this job: cocotb, with a plain Python model of the KS0678.

Usage: cocotb_bench.py FOLDER SOURCE...
FOLDER holds steps.bin and pins.json. The seconds that the steps took go to FOLDER/seconds.
"""

import json
import os
import sys
import time
from array import array
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import Timer
from cocotb_tools.runner import get_runner

GROUPS = 70
GROUP_MASK = (1 << 36) - 1
HALF_MASK = (1 << 18) - 1
ALL_CHANNELS = (1 << 420) - 1
ODD_CHANNELS = ALL_CHANNELS // 3

Pins = dict[str, int]
Masked = tuple[int, int]


class Model:
    """Each register is a value and a mask of its known bits."""

    def __init__(self) -> None:
        self.written: int | None = None
        self.sample: Masked = (0, 0)
        self.latch: Masked = (0, 0)
        self.code: Masked = (0, 0)
        self.low: Masked = (0, 0)
        self.pol = 0

    def group(self, pins: Pins) -> int:
        assert self.written is not None
        return self.written if pins["shl"] else GROUPS - 1 - self.written

    def clock(self, pins: Pins) -> None:
        if self.written is None:
            self.written = 0 if pins["dio1_i" if pins["shl"] else "dio2_i"] else None
            return
        data = pins["d"] ^ pins["datpol1"] * HALF_MASK ^ pins["datpol2"] * HALF_MASK << 18
        shift = 36 * self.group(pins)
        value, known = self.sample
        self.sample = (value & ~(GROUP_MASK << shift) | data << shift, known | GROUP_MASK << shift)
        self.written = self.written + 1 if self.written < GROUPS - 1 else None

    def step(self, before: Pins, pins: Pins) -> None:
        if not pins["por_n"]:
            self.written = None
        elif pins["clk2"] > before["clk2"]:
            self.clock(before)
        elif pins["clk1"] > before["clk1"]:
            self.latch, self.pol, self.written = self.sample, before["pol"], None
        elif pins["clk1"] < before["clk1"]:
            self.code, self.low = self.latch, (ODD_CHANNELS << self.pol, ALL_CHANNELS)

    def outputs(self, pins: Pins) -> dict[str, Masked]:
        carry, forward = int(self.written == GROUPS - 1), pins["shl"]
        return {
            "dio1_o": (carry, 1 - forward),
            "dio1_oe": (1 - forward, 1),
            "dio2_o": (carry, forward),
            "dio2_oe": (forward, 1),
            "shift_q": (0 if self.written is None else 1 << self.group(pins), -1),
            "sample_q": self.sample,
            "latch_q": self.latch,
            "dac_code": self.code,
            "dac_low": self.low,
            "out_en": (0 if pins["test"] else ALL_CHANNELS, -1),
        }


@cocotb.test()
async def lockstep(dut: Any) -> None:
    folder = Path(os.environ["BENCH_FOLDER"])
    table = json.loads((folder / "pins.json").read_text())
    steps = [
        {name: levels >> offset & (1 << width) - 1 for name, offset, width in table}
        for levels in array("Q", (folder / "steps.bin").read_bytes())
    ]
    model, before = Model(), steps[0]
    handles = {name: getattr(dut, name) for name in [*before, *model.outputs(before)]}
    for name, level in before.items():
        handles[name].value = level
    await Timer(1)

    start = time.perf_counter()
    for pins in steps[1:]:
        for name, level in pins.items():
            if level != before[name]:
                handles[name].value = level
        await Timer(1)
        model.step(before, pins)
        for name, (expected, known) in model.outputs(pins).items():
            assert (int(handles[name].value) ^ expected) & known == 0, name
        before = pins
    (folder / "seconds").write_text(str(time.perf_counter() - start))


def main() -> None:
    folder = Path(sys.argv[1])
    (folder / "seconds").unlink(missing_ok=True)
    runner = get_runner("verilator")
    runner.build(sources=sys.argv[2:], hdl_toplevel="ks0678", build_dir=folder, build_args=["-O3"])
    runner.test("cocotb_bench", "ks0678", extra_env={"BENCH_FOLDER": str(folder)})


if __name__ == "__main__":
    main()
