"""The installed wheel."""

import sys

import lcdcosim
import pytest
from conftest import run
from lcdcosim import Error, Gamma, Panel


def rules(violations):
    return [violation.rule for violation in violations]


def send_line(panel, data):
    """One line into a JBT6L77, with the clock and the next word changing together."""
    found = panel.step(cph=0, load=0, dio=1)
    for word in [*data, 0]:
        found += panel.step(cph=1, dio=0, d=word) + panel.step(cph=0)
    for _ in range(3):
        found += panel.step(cph=0, load=1) + panel.step(cph=1)
    return found


def test_the_stubs_match_the_module(tmp_path):
    assert "Success" in run(sys.executable, "-m", "mypy.stubtest", "lcdcosim", cwd=tmp_path)


def test_codes_voltages_and_picture(tmp_path):
    panel = Panel("JBT6L77", references={"V0": 4.5, "V10": 0.5})
    assert set(panel.voltages()) == {"z"}
    assert send_line(panel, [0x3F, "0" * 17 + "x", "z"] + [1 << 6] * 77) == []
    assert panel.codes()[:12] == [63, 0, 0, None, 0, 0, None, None, None, 0, 1, 0]
    assert panel.voltages()[:4] == [0.5, 4.5, 4.5, "x"]

    picture = panel.take_picture()
    assert (picture.width, picture.height, panel.picture().height, panel.lines) == (80, 1, 0, 1)
    assert [picture.codes(x, 0) for x in (0, 1, 3)] == [(63, 0, 0), None, (0, 1, 0)]
    assert picture.rgb()[:6] == bytes([255, 0, 0, *lcdcosim.UNKNOWN_COLOUR])
    picture.save_png(tmp_path / "été.png")
    assert (tmp_path / "été.png").read_bytes() == picture.png()
    with pytest.raises(FileNotFoundError, match="missing"):
        picture.save_png(tmp_path / "missing" / "a.png")
    with pytest.raises(Error, match="outside"):
        picture.codes(80, 0)


def test_gamma():
    gamma = Gamma("ks0678", {"vgma1": 7.8})
    upper, lower = gamma.ladders
    assert (len(upper), upper[0], lower[0]) == (64, 7.8, 0.5)
    assert gamma.references["VGMA2"] == upper[16]


def test_a_violation_has_its_rule_severity_and_time():
    panel = Panel("ks0678")
    panel.step(0)
    panel.step(1_000, clk1=1)
    (found,) = panel.step(2_500, clk1=0)
    assert (found.rule, found.severity, found.time_ps, found.step) == (
        "load-high",
        "error",
        2500,
        3,
    )
    assert str(found) == found.message
    assert found.message.startswith("error load-high at 2.5 ns: saw 1.5 ns")
    assert (panel.errors, panel.warnings) == (1, 0)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["clock-high"]),
        ({"widths": False}, []),
        ({"resolution_ps": 6_000}, []),
        ({"setup_hold": True}, ["data-hold", "clock-high"]),
    ],
)
def test_timing_options(options, expected):
    panel = Panel("ks0678", **options)
    found = panel.step(0) + panel.step(50_000, clk2=1, d=1) + panel.step(51_000, clk2=0)
    assert rules(found) == expected


def test_a_pin_that_starts_high_makes_no_edge():
    panel = Panel("t6l79")
    assert panel.step(0, cph=1, load=1, dio=1) + panel.step(1_000_000, load=0) == []
    assert not any(panel.output("shift_q"))


@pytest.mark.parametrize("chip", lcdcosim.CHIPS)
def test_unknown_control_pins_are_harmless_only_during_start_up(chip):
    spec = lcdcosim.Spec(chip)
    carry_pin = spec.chain[2].name
    (clock,) = (pin.name for pin in spec.inputs if pin.role == "clock")
    for pin in spec.inputs:
        panel = Panel(chip)
        assert panel.step(**{each.name: "x" for each in spec.inputs}) == []
        assert panel.step(**{each.name: each.rest for each in spec.inputs}) == []
        assert panel.step(**{pin.name: "z"}) + panel.step(**{pin.name: pin.rest}) == []
        start = {spec.chain[1].name: int(chip != "tp6410")}
        for level in (0, 1, 0):
            assert panel.step(**start, **{clock: level}) == []
        found = panel.step(**{pin.name: "z"}) + panel.step()
        if pin.name in ("d", carry_pin):
            assert found == []
        else:
            assert rules(found) == ["unknown-level"]
            assert f"x or z on {pin.pin};" in found[0].message


def test_a_load_that_appears_high_makes_no_edge():
    panel = Panel("ks0678")
    found = panel.step(0, clk1="x") + panel.step(1_000, clk1=1) + panel.step(2_000, clk1=0)
    assert found == []


def test_a_pin_that_is_never_driven_is_reported_at_the_first_start():
    panel = Panel("ks0678")
    assert panel.step(pol="z") + panel.step(clk2=1) + panel.step(clk2=0, dio1=1) == []
    assert rules(panel.step(clk2=1)) == ["unknown-level"]


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Panel("ks0679"), "choose from ks0678"),
        (lambda: Panel("ks0678", 65), "1 to 64"),
        (lambda: Panel("ks0678", -1), "negative"),
        (lambda: Panel("ks0678", references={"VGMA1": 99}), "VGMA1"),
        (lambda: Gamma("ks0678", {"V0": 1}), "no reference pin"),
        (lambda: Panel("ks0678").step(cph=1), "no input named `cph`"),
        (lambda: Panel("ks0678").step(d=1 << 36), "does not fit"),
        (lambda: Panel("ks0678").step(d=1 << 64), "wider"),
        (lambda: Panel("ks0678").step(d="0x3f"), "36 digit"),
        (lambda: Panel("ks0678").step(d="1" * 100), "36 digit"),
        (lambda: Panel("ks0678").output("y"), "dac_code"),
        (lambda: Panel("ks0678").output("dac_code", 1), "no chip 1"),
        (lambda: Panel("ks0678").picture().png(), "no picture"),
    ],
)
def test_bad_input(attempt, message):
    with pytest.raises(Error, match=message):
        attempt()


def test_a_refused_step_changes_nothing():
    panel = Panel("ks0678")
    panel.step(10)
    with pytest.raises(Error, match="backwards"):
        panel.step(9, test=1)
    with pytest.raises(Error, match="does not fit"):
        panel.step(99, test=1, pol=2)
    with pytest.raises(TypeError):
        panel.step(99, test=1, pol=0.5)
    panel.step(11)
    assert all(panel.output("out_en"))
