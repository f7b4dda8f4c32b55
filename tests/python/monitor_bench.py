"""cocotb tests of the monitor, which test_monitor.py runs. Those named `fails_…` must fail."""

import cocotb
import lcdcosim
import pytest
from cocotb.triggers import ReadOnly, ReadWrite, Timer
from cocotb.types import LogicArray
from lcdcosim.cocotb import Monitor
from recording import CHIPS, Recorder


async def rest(dut):
    for signal in (dut.cph, dut.load, dut.dio, dut.red, dut.green, dut.blue):
        signal.value = 0
    await Timer(1, "us")


def attach(dut, **options):
    return Monitor(dut, "jbt6l77", **{"d": [dut.red, "green", "blue"], **options})


async def send_line(dut, start=1, stray=False, data_first=False):
    """Red counts the pixels. It changes in the time step of the edge, before it or after."""
    for clock in range(84):
        dut.cph.value = 0
        dut.dio.value = start if clock == 0 else int(stray and clock == 9)
        dut.load.value = int(clock > 80)
        await Timer(2, "us")
        changes = [(dut.red, clock % 64), (dut.cph, 1)]
        for signal, value in changes if data_first else reversed(changes):
            signal.value = value
            await ReadWrite()
        await Timer(2, "us")


@cocotb.test()
@cocotb.parametrize(data_first=[False, True])
async def an_edge_sees_the_old_data(dut, data_first):
    await rest(dut)
    monitor = attach(dut)
    await send_line(dut, data_first=data_first)
    assert monitor.panel.codes()[::3] == [n % 64 for n in range(80)]


@cocotb.test()
async def a_tied_strap_reverses_the_chip(dut):
    await rest(dut)
    monitor = attach(dut, ud=0, doi="dio", dio=0)
    await send_line(dut)
    assert monitor.panel.codes()[::3] == [n % 64 for n in reversed(range(80))]


@cocotb.test()
async def unknown_data_is_unknown(dut):
    await rest(dut)
    monitor = attach(dut)
    dut.green.value = LogicArray("00x000")
    await send_line(dut)
    assert monitor.panel.codes()[:3] == [0, None, 0]


@cocotb.test()
async def an_allowed_rule_is_only_recorded(dut):
    await rest(dut)
    monitor = attach(dut, allow=["start-while-busy"])
    await send_line(dut, stray=True)
    assert [violation.rule for violation in monitor.violations] == ["start-while-busy"]


@cocotb.test()
async def nothing_counts_after_stop(dut):
    await rest(dut)
    monitor = attach(dut)
    await send_line(dut)
    monitor.stop()
    await send_line(dut, stray=True)
    assert monitor.panel.lines == 1


@cocotb.test()
async def bad_wiring_is_refused(dut):
    for options, message in [
        ({"clk2": "cph"}, "no input named `clk2`"),
        ({"load": "lod"}, "'lod', given for `load`, is not a signal"),
        ({"load": "red"}, "has 1 bit"),
        ({"ud": 2}, "does not fit"),
        ({"ud": 0}, "no signal for `doi`"),
        ({"dio": 0, "dio_i": 0}, "given twice"),
        ({"allow": ["start"]}, "no rule named `start`"),
    ]:
        with pytest.raises(lcdcosim.Error, match=message):
            attach(dut, **options)
    with pytest.raises(lcdcosim.Error, match="no signal for `d`, `clk2`, `clk1`, `dio1`"):
        Monitor(dut, "ks0678")


@cocotb.test()
@cocotb.parametrize(chip=lcdcosim.CHIPS)
async def a_recording_reads_as_it_does_without_cocotb(dut, chip):
    panel, signals, pins, expected = lcdcosim.Panel(chip, CHIPS), {}, {}, []
    for index, pin in enumerate(pin for pin in panel.spec.inputs if pin.role != "power"):
        signals[pin.name] = dut[f"bus{pin.width}" if pin.role == "data" else f"pin{index}"]
    monitor, origin, now = None, round(cocotb.simtime.get_sim_time("ps")) + 1, -1
    for word, number in Recorder(chip).record():
        if word == "step":
            await Timer(number - now, "ps")
            for name, value in pins.items():
                signals[name].value = value
            rules = [rule.name for rule in panel.spec.rules]
            monitor = monitor or Monitor(dut, chip, CHIPS, allow=rules, **signals)
            expected += panel.step(origin + number, **pins)
            pins, now = {}, number
        elif word != "show":
            pins[word] = number
    await ReadOnly()
    assert [found.message for found in monitor.violations] == [found.message for found in expected]
    assert monitor.panel.picture() == panel.picture()


@cocotb.test()
async def fails_on_an_error(dut):
    await rest(dut)
    attach(dut)
    await send_line(dut, stray=True)


@cocotb.test()
async def fails_on_an_error_in_the_last_time_step(dut):
    await rest(dut)
    attach(dut, testb="pin1")
    dut.pin1.value = 1
    await send_line(dut)
    dut.pin1.value = 0
    await dut.pin1.value_change


@cocotb.test()
async def fails_on_an_unknown_load(dut):
    await rest(dut)
    attach(dut)
    await send_line(dut)
    dut.load.value = "x"
    await Timer(1, "us")


@cocotb.test()
async def fails_with_loads_but_no_start(dut):
    await rest(dut)
    attach(dut)
    await send_line(dut, start=0)


@cocotb.test()
async def fails_on_a_denied_warning_at_the_end(dut):
    await rest(dut)
    monitor = attach(dut, vcom=0, lines=1, width=60, deny=["dc-balance"])
    await send_line(dut)
    await send_line(dut)
    assert monitor.panel.picture().width == 60


@cocotb.test()
async def fails_when_the_test_ends_at_once(dut):
    attach(dut)
