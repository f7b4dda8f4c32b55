"""The DPI modules under a C++ harness, and their four-state side, which Verilator lacks."""

import ctypes
import re

import lcdcosim
import pytest
from conftest import PROGRAMS, Installed, run

# Group n holds the code n % 64.
RIGHT = "codes 0 5 6 11\nvolts 7.80 0.20\nerrors 0\n"


@pytest.fixture(scope="session")
def harness(verilator, tmp_path_factory):
    sources = [PROGRAMS / "harness_top.sv", PROGRAMS / "harness.cpp"]
    folder = tmp_path_factory.mktemp("harness")
    for source in sources:
        (folder / source.name).write_bytes(source.read_bytes())
    include = " ".join(verilator.installed.flags("--cflags"))
    return verilator.build(folder, "harness_top", "-CFLAGS", include, *(s.name for s in sources))


@pytest.mark.parametrize("arguments", [[20], [20, "+late"], [0]], ids=["timed", "late", "untimed"])
def test_an_edge_sees_the_old_levels(harness, arguments):
    output = run(harness, *arguments)
    assert RIGHT in output
    assert "%Warning" not in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([10], ".model: error clock-period at 30 ns: saw 20 ns"),
        ([20, "+stray"], "left.model: error start-while-busy at 460 ns"),
        ([0, "+stray"], "left.model: error start-while-busy at step"),
        ([20, "+last"], "error load-high at 6.42 us: saw 40 ns"),
        ([20, "+channel"], "there is no channel 420"),
        ([20, "+no_load", "+volts"], "at Position 0 is off or unknown"),
        ([20, "+port"], "there is no output named `dac`"),
        ([20, "+row"], 'no chip is at Position 0 of Row "top"'),
        ([20, "+clear"], "there is no picture"),
    ],
)
def test_a_fault_ends_the_simulation(harness, arguments, message, tmp_path):
    assert message in run(harness, *arguments, cwd=tmp_path, fails=True)


def test_errors_are_counted_when_the_simulation_goes_on(harness):
    assert "errors 1\n" in run(harness, 20, "+stray", "+verilator+error+limit+9")


def test_setup_and_hold_are_checked_only_where_asked(harness):
    output = run(harness, 20, "+hold", "+verilator+error+limit+999")
    found = set(re.findall(r"(\w+)\.model: error (\S+)", output))
    assert found == {("strict", "data-hold"), ("strict", "start-hold")}


def test_a_row_that_saw_no_line_fails_at_the_end(harness):
    output = run(harness, 20, "+no_load", fails=True)
    assert "right.model: never saw a line" in output
    assert re.search(r"model: error no-line-loaded .* clk1 never moved", output)


class Simulator:
    """Calls the imports as a four-state simulator would."""

    def __init__(self, installed):
        self.library = ctypes.CDLL(str(installed.prefix / "lib" / "liblcdcosim.so"))
        self.library.lcdcosim_dpi_new.restype = ctypes.c_void_p
        self.library.lcdcosim_dpi_report_text.restype = ctypes.c_char_p
        self.library.lcdcosim_last_error.restype = ctypes.c_char_p
        self.board = ctypes.c_void_p(self.library.lcdcosim_dpi_new())
        self.spec = lcdcosim.Spec("jbt6l77")
        self.pins = {pin.pin: "x" for pin in self.spec.inputs} | {"por_n": 1}
        self.now = 0

    def call(self, name, *arguments):
        if getattr(self.library, f"lcdcosim_dpi_{name}")(self.board, *arguments) != 0:
            raise ValueError(self.library.lcdcosim_last_error().decode())

    def add(self, path=b"chip", references=b""):
        self.call("add", b"jbt6l77", path, b"", 0, references, 0, 0, (ctypes.c_int * 1)())

    def step(self, wait=50_000, **pins):
        self.pins.update(pins)
        aval = bval = 0
        for pin in reversed(self.spec.inputs):
            level, ones = self.pins[pin.pin], (1 << pin.width) - 1
            aval = aval << pin.width | {"x": ones, "z": 0}.get(level, level)
            bval = bval << pin.width | (ones if level in ("x", "z") else 0)
        words = (ctypes.c_uint32 * 4)(aval, bval, aval >> 32, bval >> 32)
        self.now += wait
        self.call("sample", 0, words, ctypes.c_uint64(self.now), (ctypes.c_int * 1)())

    def code(self, channel):
        code = (ctypes.c_int * 1)()
        self.call("code", b"", 0, channel, code)
        return code[0]

    def reports(self):
        self.call("finish", 0)
        while self.library.lcdcosim_dpi_next_report(self.board):
            yield self.library.lcdcosim_dpi_report_text(self.board).decode()


def test_x_and_z(installed):
    simulator = Simulator(installed)
    simulator.add()
    simulator.step()
    simulator.step(cph=0, load=0, ud=1, dio=0, doi="z", testb=1)
    for clock in range(82):
        simulator.step(cph=0, dio=int(clock == 0), load=int(clock == 81))
        simulator.step(cph=1, d={1: "x", 2: "z"}.get(clock, 5))
    assert [simulator.code(channel) for channel in (0, 3, 6, 9)] == [5, -1, -1, 5]
    simulator.step(ud="z")
    report, unknown_data = simulator.reports()
    assert "unknown-data" in str(unknown_data)
    assert report.startswith("chip: error unknown-level at 8.35 us: saw x or z on ud")


@pytest.mark.parametrize("period", [0, 50_000], ids=["no time", "a time step a clock"])
def test_a_harness_too_coarse_for_its_clock_keeps_every_edge(
    installed: Installed, period: int
) -> None:
    simulator = Simulator(installed)
    simulator.add()
    for clock in range(-1, 82):
        pins = {"dio": int(clock == 0), "load": int(clock == 81), "d": clock % 64}
        simulator.step(wait=period, cph=0, ud=1, testb=1, **pins)
        simulator.step(wait=0, cph=1)
    assert [simulator.code(3 * group) for group in (0, 1, 79)] == [1, 2, 16]


def test_bad_parameters(installed):
    simulator = Simulator(installed)
    with pytest.raises(ValueError, match="chip: cannot read the reference `V0:4`"):
        simulator.add(references=b"V0:4")
    with pytest.raises(ValueError, match=r"V0 .* is out of range"):
        simulator.add(references=b"V0=9")
    simulator.add(b"one")
    simulator.add(b"two")
    with pytest.raises(ValueError, match="one and two are both at Position 0"):
        simulator.code(0)
