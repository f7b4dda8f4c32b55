"""Every example, run from a folder outside the checkout against the installed library or wheel."""

import shlex
import shutil
import sys

import pytest
from conftest import PROGRAMS, ROOT, Installed, copy_examples, make_install, run
from PIL import Image


def eight_bits(code):
    return code << 2 | code >> 4


def assert_shows(path, size, codes_at):
    picture = Image.open(path)
    assert picture.size == size
    pixels = (codes_at(x, y) for y in range(size[1]) for x in range(size[0]))
    assert picture.tobytes() == bytes(eight_bits(code) for codes in pixels for code in codes)


def test_rust_panel(outside_crate, tmp_path):
    run(outside_crate / "panel", cwd=tmp_path)
    assert_shows(tmp_path / "gradient.png", (512, 64), lambda x, y: (x // 8, y, 63 - x // 8))


def test_rust_voltages(outside_crate):
    lines = run(outside_crate / "voltages").splitlines()
    assert lines[:2] == ["Y1: code 0, 7.800 V", "Y2: code 0, 0.200 V"]
    assert lines[-2:] == ["Y419: code 63, 4.500 V", "Y420: code 63, 3.500 V"]


def test_the_models_need_neither_cxx_nor_tokio(outside_crate):
    built = {path.name.split("-")[0] for path in (outside_crate / "deps").glob("*.rlib")}
    assert "liblcdcosim" in built
    assert not built & {"libcc", "libcxx", "libtokio"}


def assert_colour_bars(output, folder):
    assert "64 lines, 0 errors; OUT1 is at 0.50 V and OUT2 at 8.50 V" in output
    assert "error load-width at 263.16 us" in output
    bars = ["111", "110", "011", "010", "101", "100", "001", "000"]
    assert_shows(
        folder / "colour_bars.png",
        (256, 64),
        lambda x, y: [int(n) * (63 - y) for n in bars[x // 32]],
    )


def test_c(installed, tmp_path):
    folder = copy_examples(tmp_path) / "c"
    assert_colour_bars(run("make", cwd=folder, env=installed.env), folder)


def test_cxx_with_the_static_library(installed, tmp_path):
    shutil.copy(ROOT / "tb/examples/c/colour_bars.c", tmp_path / "bars.cpp")
    flags = installed.flags("--cflags", "--libs", "--static")
    flags[flags.index("-llcdcosim")] = "-l:liblcdcosim.a"
    run("c++", "-Wall", "-Wextra", "-Werror", "bars.cpp", "-o", "bars", *flags, cwd=tmp_path)
    assert "liblcdcosim.so" not in run("ldd", tmp_path / "bars")
    assert_colour_bars(run(tmp_path / "bars", cwd=tmp_path), tmp_path)


def test_c_answers_bad_input(installed, tmp_path):
    output = run(installed.compile(PROGRAMS / "interface.c", tmp_path), cwd=tmp_path)
    version, *chips = output.split()
    assert [version] == installed.flags("--modversion")
    assert chips == ["ks0678", "t6l79", "jbt6l77", "mn838896", "tp6410"]


def test_the_command_is_installed_with_its_manual_and_completions(installed):
    assert "ks0678" in run(installed.prefix / "bin" / "lcdcosim", "chips")
    share = installed.prefix / "share"
    assert r"\-\-soak" in (share / "man" / "man1" / "lcdcosim-verify.1").read_text()
    completions = shlex.quote(str(share / "bash-completion" / "completions" / "lcdcosim"))
    typed = "COMP_WORDS=(lcdcosim verify --so) COMP_CWORD=2; _lcdcosim lcdcosim --so verify"
    assert run("bash", "-c", f". {completions}; {typed}; echo $COMPREPLY") == "--soak\n"


def test_install_stages_under_destdir(command, tmp_path):
    prefix, stage = tmp_path / "Zoë's tools", tmp_path / "stage"
    make_install(command, prefix, stage)
    assert not prefix.exists()
    (stage / prefix.relative_to("/")).rename(prefix)
    folder = copy_examples(tmp_path) / "c"
    assert_colour_bars(run("make", cwd=folder, env=Installed(prefix).env), folder)


def test_ten_ks0678s_show_the_picture(verilator, tmp_path):
    folder = copy_examples(tmp_path) / "systemverilog"
    assert "1050 lines, every dot right and inverted" in run("make", cwd=folder, env=verilator.env)
    given, shown = Image.open(folder / "test_card.ppm"), Image.open(folder / "panel.png")
    assert given.size == shown.size == (1400, 1050)
    assert len(given.getcolors(1 << 24)) > 10_000
    at_six_bits = given.point(lambda level: eight_bits(level >> 2))
    identical = shown.tobytes() == at_six_bits.tobytes()
    assert identical


def test_verilator_catches_the_broken_controller(verilator, tmp_path):
    folder = copy_examples(tmp_path) / "systemverilog"
    output = run("make", "BROKEN=1", cwd=folder, env=verilator.env, fails=True)
    assert "gen_chip[0].chip.model: error start-while-busy at 737.5 ns" in output
    assert not (folder / "panel.png").exists()


def test_cocotb(tmp_path):
    folder = copy_examples(tmp_path) / "cocotb"
    run(sys.executable, "test_gradient.py", cwd=folder)
    picture = folder / "sim_build" / "gradient.png"
    assert_shows(picture, (280, 16), lambda x, y: (x // 5, 4 * y, 63 - x // 5))


@pytest.mark.parametrize(
    ("fault", "rule"), [([], "start-while-busy"), ([2], "dc-balance"), ([3], "gate-offset")]
)
def test_cocotb_catches_the_broken_controller(tmp_path, fault, rule):
    folder = copy_examples(tmp_path) / "cocotb"
    output = run(sys.executable, "test_gradient.py", "--broken", *fault, cwd=folder, fails=True)
    assert f"AssertionError: error {rule} at " in output
