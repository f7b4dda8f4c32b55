"""Runs monitor_bench.py under Icarus, and checks which of its tests fail, and why."""

from pathlib import Path
from xml.etree import ElementTree

from cocotb_tools.runner import get_runner

PINS = ", ".join(f"pin{index}" for index in range(1, 14))
DESIGN = f"""
module pins (
    input cph, load, dio, {PINS},
    input [5:0] red, green, blue, input [7:0] bus8, input [17:0] bus18, input [35:0] bus36
);
endmodule
"""
FAILURES = {
    "fails_on_an_error": "error start-while-busy",
    "fails_on_an_error_in_the_last_time_step": "error testb-low",
    "fails_on_an_unknown_load": "saw x or z on load",
    "fails_with_loads_but_no_start": "never saw a line",
    "fails_on_a_denied_warning_at_the_end": "row 1 kept one polarity",
    "fails_when_the_test_ends_at_once": "never saw a line",
}


def test_monitor(tmp_path, monkeypatch):
    # With this set, the runner would exit at the failures that are wanted here.
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.syspath_prepend(Path(__file__).parent)
    (tmp_path / "pins.sv").write_text(DESIGN)
    runner, log = get_runner("icarus"), tmp_path / "log"
    runner.build(
        sources=[tmp_path / "pins.sv"],
        hdl_toplevel="pins",
        build_dir=tmp_path,
        timescale=("1ns", "1fs"),
    )
    results = runner.test("monitor_bench", hdl_toplevel="pins", log_file=log)

    cases = list(ElementTree.parse(results).iter("testcase"))
    failed = {
        case.get("name") for case in cases if len(case.findall("failure") + case.findall("error"))
    }
    assert len(cases) == 18
    assert failed == set(FAILURES), log
    for name, reason in FAILURES.items():
        (_, from_its_start) = log.read_text().split(f"running monitor_bench.{name} ")
        assert reason in from_its_start.split("running monitor_bench.")[0]
