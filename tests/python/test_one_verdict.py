"""The same four-state pins give the same findings and picture through every interface."""

from __future__ import annotations

import ctypes
import gzip
import random
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import interfaces
import lcdcosim
import pytest
from conftest import ROOT, Installed, run
from interfaces import Run, Verdict

RUNS_A_CHIP = 30
Judge = Callable[[Run], Verdict]


@pytest.fixture(scope="module")
def judge(command: Path, outside_crate: Path, installed: Installed) -> Judge:
    library = ctypes.CDLL(str(installed.prefix / "lib" / "liblcdcosim.so"))

    def agreed(case: Run) -> Verdict:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            verdict = interfaces.through_check(case, command, folder)
            others = {
                "Rust": interfaces.through_rust(case, outside_crate / "judge", folder),
                "C": interfaces.through_c(case, library, folder),
                "Python": interfaces.through_python(case),
                "DPI": interfaces.through_dpi(case, library, folder),
            }
        for interface, other in others.items():
            assert (other.broken, other.inversion) == (verdict.broken, verdict.inversion), interface
            is_same = other.picture == verdict.picture
            assert is_same, f"{interface} draws another picture"
        return verdict

    return agreed


class Controller:
    """Sound frames with a few faults chosen at random, as a list of every pin's digits."""

    def __init__(self, chip: str, seed: int) -> None:
        self.random = random.Random(f"{chip} {seed}")
        self.spec = lcdcosim.Spec(chip)
        self.case = Run(chip, chips=self.random.choice([1, 1, 2]))
        pins = [pin for pin in self.spec.inputs if pin.role != "power"]
        self.levels = {pin.pin: str(pin.rest).rjust(pin.width, "0") for pin in pins}
        self.roles = {pin.role: pin.pin for pin in pins}
        self.start = self.spec.chain[1].pin
        self.states: list[dict[str, str]] = []

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def step(self, **pins: int) -> None:
        for pin, value in pins.items():
            self.levels[pin] = format(value, f"0{len(self.levels.get(pin, '0'))}b")
        self.states.append(dict(self.levels))

    def clocks(self, count: int, **pins: int) -> None:
        clock, passive = self.roles["clock"], self.spec.name == "tp6410"
        for _ in range(count):
            self.step(**pins, **{clock: passive}, d=self.random.getrandbits(len(self.levels["d"])))
            self.step(**{clock: not passive})

    def narrow(self, pixels: int, a_clock: int) -> int:
        """The clocks of a line, which may stop short of the last chip's end."""
        sent = pixels * self.case.chips - (8 if self.chance(0.3) else 0)
        if sent < pixels * self.case.chips and self.chance(0.7):
            self.case.options["width"] = sent
        return sent // a_clock

    def tft(self) -> None:
        words = self.narrow(self.spec.channels // 3, len(self.levels["d"]) // 18)
        framing = self.random.choice(["gate", "gate", "lines", "sync", "none"])
        extra = {"gate": ["stv", "cpv", "oe"], "sync": ["sync"]}.get(framing, [])
        extra += ["vcom"] if "pol" not in self.levels and self.chance(0.7) else []
        self.levels.update(dict.fromkeys(extra, "0"))
        self.case.options.update({"lines": 3} if framing == "lines" else {})
        turns, first_row, upside_down = self.chance(0.7), self.chance(0.3), self.chance(0.15)
        off = next((pin for pin in ("test", "ps") if pin in self.levels), "none")
        dark_until = self.random.choice([0, 0, 0, 2, 9])

        def present(**pins: int) -> dict[str, int]:
            return {pin: level for pin, level in pins.items() if pin in self.levels}

        load = self.roles["load"]
        for line in range(6):
            frame, row = divmod(line, 3)
            polarity = (row + frame * turns) % 2
            self.clocks(
                3, **present(sync=row == 0, stv=row == first_row, **{off: line < dark_until})
            )
            self.clocks(1, **{self.start: 1}, **present(pol=polarity))
            self.clocks(words + 2, **{self.start: 0})
            self.clocks(1, **present(oe=upside_down, vcom=polarity))
            self.clocks(4, **{load: 1})
            self.clocks(1, **{load: 0}, **present(cpv=1))
            self.clocks(1, **present(cpv=0, oe=not upside_down))

    def passive(self) -> None:
        words = self.narrow(160, 8)
        turns, marks, lit_from = self.chance(0.7), self.chance(0.9), self.random.choice([0, 8, 99])
        self.step(bsel=1, ca=1)
        for line in range(20):
            self.clocks(words, doff_n=line >= lit_from)
            self.step(lp=1, yd=marks and line % 4 == 0, fr=turns * (line // 4) % 2)
            self.step(lp=0)

    def spoil(self) -> None:
        """Starts late, and holds some pins at x, z or a level, mostly near the start."""
        if self.chance(0.3):
            del self.states[: self.random.randrange(len(self.states) // 4)]
        # Each DPI chip has a start-up of its own, so a row's later chips see x and z differently.
        pins = list(self.levels) if self.case.chips == 1 else ["d"]
        pins += [self.start, self.roles["clock"], self.roles["load"]] * 2 * (self.case.chips == 1)
        for _ in range(self.random.choice([0, 1, 1, 2, 3])):
            pin, digit = self.random.choice(pins), self.random.choice("xxzz01")
            first = self.random.choice([0, self.random.randrange(12), self.random.randrange(900)])
            for state in self.states[first : first + self.random.choice([1, 2, 5, 40, 10_000])]:
                if digit in "xz" or pin not in (self.spec.chain[0].pin, "mode1", "mode2"):
                    state[pin] = digit * len(state[pin])

    def make(self) -> Run:
        self.passive() if self.spec.name == "tp6410" else self.tft()
        self.spoil()
        half_period, last = self.random.choice([50_000, 1_500_000, 1_500_000]), {}
        for index, state in enumerate(self.states, 1):
            changes = {pin: digits for pin, digits in state.items() if last.get(pin) != digits}
            self.case.steps += [(index * half_period, changes)] if changes else []
            last = state
        for index in range(20, len(self.case.steps), 97):
            self.case.glitches[index] = self.roles[self.random.choice(["clock", "load"])]
        if self.chance(0.2):
            self.case.options.update(allow="unknown-level", deny="dc-balance")
        return self.case


@pytest.mark.parametrize("chip", lcdcosim.CHIPS)
def test_random_runs(judge: Judge, chip: str) -> None:
    seen: Counter[str] = Counter()
    for seed in range(RUNS_A_CHIP):
        print(f"seed {seed}")
        verdict = judge(Controller(chip, seed).make())
        seen.update(list(verdict.broken))
        seen["passed"] += all(severity != "error" for severity, _ in verdict.broken.values())
    assert seen["passed"] >= 3 and len(seen) >= 6, seen
    assert seen["unknown-level"] and seen["dc-balance"], seen


def read_vcd(chip: str, text: str, names: dict[str, str] | None = None) -> Run:
    """A plain dump in picoseconds, moved off time 0, where DPI has no time."""
    spec, case = lcdcosim.Spec(chip), Run(chip)
    known = {pin.pin for pin in spec.inputs + spec.panel_inputs}
    pins: dict[str, tuple[str, int]] = {}
    levels = {pin.pin: str(pin.rest) for pin in spec.inputs if pin.role in ("strap", "control")}
    time, changes = 0, dict(levels)
    for words in map(str.split, [*text.splitlines(), "#-1"]):
        if words and words[0] == "$var" and (names or {}).get(words[4], words[4]) in known:
            pins[words[3]] = ((names or {}).get(words[4], words[4]), int(words[2]))
        elif words and words[0][0] == "#" and int(words[0][1:]) != time:
            case.steps += [(time + 1000, changes)] if changes else []
            time, changes = int(words[0][1:]), {}
        elif words and words[0][0] in "b01xz":
            digits, code = (
                (words[0][1:], words[1]) if words[0][0] == "b" else (words[0][0], words[0][1:])
            )
            if code in pins:
                pin, width = pins[code]
                digits = digits.rjust(width, digits[0].replace("1", "0"))
                if levels.get(pin) != digits:
                    levels[pin] = changes[pin] = digits
    return case


@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("tp-no-yd", "no-line-loaded"),
        ("tp-capture-at-first-lp", None),
        ("tp-running-panel", None),
        ("tp-midline", None),
        ("float-start", "unknown-level"),
        ("tp-eio-z", "unknown-level"),
        ("x-clock-at-start", "unknown-level"),
        ("tp-bsel-x", "unknown-level"),
        ("tp-lp-x", "unknown-level"),
        ("x-before-start", None),
        ("tp-fr-x", None),
    ],
)
def test_awkward_start_ups(judge: Judge, name: str, error: str | None) -> None:
    dump = gzip.decompress((ROOT / f"tests/check/samples/four-state/{name}.vcd.gz").read_bytes())
    verdict = judge(read_vcd("tp6410" if name.startswith("tp-") else "jbt6l77", dump.decode()))
    errors = [rule for rule, (severity, _) in verdict.broken.items() if severity == "error"]
    assert errors[:1] == ([error] if error else [])


@pytest.mark.parametrize(
    ("fault", "rules"),
    [(0, set()), (2, {"dc-balance"}), (3, {"gate-offset"}), (4, {"oe-inverted", "gate-offset"})],
)
def test_the_example_controller(judge: Judge, fault: int, rules: set[str], tmp_path: Path) -> None:
    sources = [ROOT / "tests/check/panel_bench.sv", *(ROOT / "tb/controller").glob("*.sv")]
    run("iverilog", "-g2012", f"-Ppanel_bench.Fault={fault}", "-o", "sim", *sources, cwd=tmp_path)
    run("vvp", "sim", "+dump=dump.vcd", cwd=tmp_path)
    pins = "dclk=cph sth=dio data=d tp=load pol=pol stv=stv ckv=cpv oev=oe"
    names = dict(f"lcd_{pair}".split("=") for pair in pins.split())
    broken = set(judge(read_vcd("t6l79", (tmp_path / "dump.vcd").read_text(), names)).broken)
    assert broken - ({"settling"} if fault == 4 else set()) == rules
