"""The families of panels through Python, cocotb, C and DPI."""

import struct
import zlib
from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from conftest import PROGRAMS, ROOT, Installed, Verilator, run
from lcdcosim import Panel

CONTROLLERS = ROOT / "tb" / "controller"


def pulse(panel: Panel, pin: str, **others: int) -> None:
    assert panel.step(**others) + panel.step(**{pin: 1}) + panel.step(**{pin: 0}) == []


def test_python_draws_e_paper() -> None:
    panel = Panel("epaper", width=4, settings="rows.offset=0")
    panel.step(oe=0)
    for row, word in enumerate([0b01_10_00_11, 0b10_10_01_01]):
        pulse(panel, "cl", sph=0, d=word)
        for _ in range(3):
            pulse(panel, "cl", sph=1)
        pulse(panel, "le")
        pulse(panel, "ckv", spv=row)
        pulse(panel, "oe")
    assert panel.finish() == []
    assert list(panel.picture().rgb()[::3]) == [0, 255, 128, 128, 255, 255, 0, 0]


def test_python_chains_74hc595s() -> None:
    panel = Panel("74hc595", 2)
    for bit in f"{0x8103:016b}":
        pulse(panel, "srclk", d=int(bit))
    pulse(panel, "rclk")
    assert panel.codes() == [1, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1]
    assert panel.output("d_o", 1) == [1]


def test_cocotb(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.syspath_prepend(Path(__file__).parent)
    runner = get_runner("icarus")
    runner.build(
        sources=[CONTROLLERS / "stn_controller.sv"],
        hdl_toplevel="stn_controller",
        parameters={"Width": 16, "Height": 5},
        build_dir=tmp_path,
        timescale=("1ns", "1ps"),
    )
    assert get_results(runner.test("families_bench", hdl_toplevel="stn_controller")) == (1, 0)


def test_c(installed: Installed, tmp_path: Path) -> None:
    rows = ["ff0000000000", "000000000000", "000000000000", "0000000000ff"]
    printed = run(installed.compile(PROGRAMS / "families.c", tmp_path))
    assert printed == "".join(rows) + "\npassed 1\n"


def pixels(path: Path) -> list[bytes]:
    """The rows of an RGB PNG."""
    data, packed, at = path.read_bytes(), b"", 8
    while at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        packed += data[at + 8 : at + 8 + length] if kind == b"IDAT" else b""
        at += length + 12
    size = 3 * struct.unpack_from(">I", data, 16)[0]
    filtered, rows = zlib.decompress(packed), [bytes(size + 3)]
    for start in range(0, len(filtered), size + 1):
        row = bytearray(3)
        for x, byte in enumerate(filtered[start + 1 : start + 1 + size]):
            left, up, corner = row[x], rows[-1][x + 3], rows[-1][x]
            paeth = min(left, up, corner, key=lambda it, near=left + up - corner: abs(it - near))
            row.append((byte + [0, left, up, (left + up) // 2, paeth][filtered[start]]) % 256)
        rows.append(bytes(row))
    return [row[3:] for row in rows[1:]]


def test_dpi(command: Path, verilator: Verilator, tmp_path: Path) -> None:
    models = {"hub75": ["--set", "outputs=24"], "stn": []}
    for family, settings in models.items():
        (tmp_path / f"{family}.sv").write_text(run(command, "chips", family, *settings, "--dpi"))
    for source in [PROGRAMS / "families_tb.sv", *CONTROLLERS.iterdir()]:
        (tmp_path / source.name).write_bytes(source.read_bytes())
    options = ["--main", "--timing", "--timescale", "1ns/1ps", "-Wno-WIDTH"]
    bench = verilator.build(
        tmp_path, "families_tb", *options, "families_tb.sv", "hub75.sv", "stn.sv"
    )

    output = run(bench, cwd=tmp_path)
    assert "errors 0\n" in output and "%Warning" not in output

    def row(colours: list[int]) -> bytes:
        return bytes(255 * (colour >> bit & 1) for colour in colours for bit in range(3))

    ramp = row(list(range(8)))
    assert pixels(tmp_path / "leds.png") == [ramp, ramp, row([1] * 8), row([2] * 8)]
    steps = [row([7 * (x // 4 == y) for x in range(96)]) for y in range(4)]
    assert pixels(tmp_path / "lcd.png") == steps
