"""A described chip through Python, cocotb, C and DPI."""

import os
from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from conftest import PROGRAMS, ROOT, run
from lcdcosim import Error, Gamma, Panel, Spec

ODD = PROGRAMS / "odd.toml"
CODES = [0x3FF, 0x200, 0x003, 0x155, 0x0FF, 0x2AA, 0x001, 0x3FC]
PRINTED = "codes 3ff 200 003 155 0ff 2aa 001 3fc\n"


def send_line(panel):
    for group in range(4):
        panel.step(sck=1, go_n=int(group != 0), d=CODES[2 * group + 1] << 10 | CODES[2 * group])
        panel.step(sck=0)
    assert panel.step(le=1) + panel.finish() == []
    return panel


@pytest.mark.parametrize("chip", [ODD, str(ODD)], ids=["path", "str"])
def test_python_reads_ten_bits_whole(chip):
    panel = send_line(Panel(chip, 2))
    assert panel.codes() == CODES
    assert panel.output("latch_q", 1) == CODES[4:]
    assert panel.picture().codes(2, 0) == (0x001, 0x3FC, 0)
    assert panel.picture().rgb() == bytes.fromhex("ff8000 553faa 00ff00")
    assert panel.voltages() == ["x"] * 8
    assert (panel.spec.bits, panel.spec.chain[0], panel.spec.chain[1].name) == (10, None, "go_n")


def test_python_takes_settings():
    panel = send_line(Panel(ODD, 2, settings="first_port=high"))
    assert panel.codes()[:4] == [0x200, 0x3FF, 0x155, 0x003]
    assert Spec("ks0678", settings=["load.clears=level"]).differences == ['load.clears = "level"']
    assert Gamma("ks0678", settings=["bits=8"]).ladders == []
    with pytest.raises(Error, match=r"load\.clears"):
        Panel("ks0678", settings=["load.claers=level"])
    with pytest.raises(FileNotFoundError, match=r"absent\.toml"):
        Panel("absent.toml")


def test_cocotb(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.syspath_prepend(Path(__file__).parent)
    source = tmp_path / "pins.sv"
    source.write_text("module pins (input sck, le, go_n, input [19:0] d);\nendmodule\n")
    runner = get_runner("icarus")
    runner.build(
        sources=[source], hdl_toplevel="pins", build_dir=tmp_path, timescale=("1ns", "1ps")
    )
    assert get_results(runner.test("described_bench", hdl_toplevel="pins")) == (2, 0)


def test_c(installed, tmp_path):
    program = installed.compile(PROGRAMS / "described.c", tmp_path)
    assert run(program, ODD) == (
        "ports 11\nat first ffff\n"
        "a byte cannot say that 10 bits are unknown; call lcdcosim_wide_codes\n"
        "there is no ladder 0, since the chip's description has none\n"
        f"{PRINTED}latch 2aa, top bits 55\nrgb ff 80 00 55 3f aa 00 ff 00\npassed 1\n"
    )
    changed = run(program, ODD, "first_port=high", "off.sleep=high")
    assert "ports 12\n" in changed and "codes 200 3ff 155 003" in changed
    assert "status 6" in run(program, ODD, "bits=11", fails=True)


def write_model(command, folder, name, keys):
    """The module of a relative of `ODD`, whose own description is then removed."""
    description, model = folder / "chip.toml", folder / f"lcdcosim_{name}.sv"
    (folder / "odd.toml").write_bytes(ODD.read_bytes())
    description.write_text(f"format = 1\nname = '{name}'\nextends = 'odd.toml'\n{keys}")
    model.write_text(run(command, "chips", description, "--dpi"))
    description.unlink()
    (folder / "odd.toml").unlink()
    return model


TWIN = """
carry = false
start.pins = ["a", "b"]
direction = { pin = "lr", forward = "low" }
ignore = [{ port = "a_o", why = "a comparison leaves it out, but the board needs it" }]
"""
LONG_LADDER = f"""
references = {{ supply = "VA", range = [3.0, 5.0], default = 5.0 }}
[ladder]
resistors = {[1000.25 + step for step in range(1023)]}
taps = {{ V0 = 0, V1 = 1023 }}
range = [0.0, 5.0]
defaults = [4.9, 0.1]
"""


def test_dpi(command, verilator, tmp_path):
    models = [
        write_model(command, tmp_path, *chip) for chip in [("odd", LONG_LADDER), ("twin", TWIN)]
    ]
    (tmp_path / "tb.sv").write_bytes((PROGRAMS / "described_tb.sv").read_bytes())
    options = ["--main", "--timing", "--timescale", "1ns/1ps"]
    bench = verilator.build(tmp_path, "described_tb", *options, "tb.sv", *models)

    output = run(bench, cwd=tmp_path)
    assert f"carries 0 0\n{PRINTED}twins 001 3fc 0ff 2aa 003 155 3ff 200\n" in output
    assert "errors 0\n" in output and "%Warning" not in output
    assert (tmp_path / "row.png").read_bytes() == send_line(Panel(ODD, 2)).picture().png()
    assert "error load-while-busy" in run(bench, "+early", cwd=tmp_path, fails=True)


@pytest.mark.parametrize(
    "keys",
    [
        "",
        TWIN,
        "carry = false\nstart = false\nbits = 1\nports = 1\nspare = {model='low', far='low'}",
    ],
    ids=["one-start", "two-starts", "no-start"],
)
def test_the_dpi_model_is_free_of_lint(command, keys, tmp_path):
    model = write_model(command, tmp_path, "mine", keys).rename(tmp_path / "any_name.sv")
    lint = [os.environ.get("VERILATOR", "verilator"), "--lint-only", "-Wall"]
    assert "%" not in run(*lint, "-F", ROOT / "tb" / "dpi" / "lcdcosim.f", model)


def test_a_dpi_model_is_refused_where_it_cannot_work(command, tmp_path):
    assert "lcdcosim_tp6410.sv" in run(command, "chips", "tp6410", "--dpi", fails=True)
    (tmp_path / "chip.toml").write_text("format = 1\nname = 'glass'\nextends = 't6l79'")
    assert "change `name`" in run(command, "chips", tmp_path / "chip.toml", "--dpi", fails=True)
