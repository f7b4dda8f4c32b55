"""Plays one run of four-state pins through `check`, Rust, C, DPI and Python."""

from __future__ import annotations

import ctypes
import json
import re
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

import lcdcosim
from conftest import run
from PIL import Image

GLASS_PINS = ("stv", "cpv", "oe", "sync", "vcom")
UNITS = {"ns": 10**3, "us": 10**6, "ms": 10**9}


@dataclass
class Run:
    chip: str
    chips: int = 1
    #: Each step's time in picoseconds, and the digits of the pins that change. The first has all.
    steps: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    #: For some steps, a pin that makes a pulse of no width there.
    glitches: dict[int, str] = field(default_factory=dict)
    #: Any of width, lines, allow and deny.
    options: dict[str, int | str] = field(default_factory=dict)

    def changes(self) -> Iterable[tuple[int, dict[str, str]]]:
        """The steps as a simulator has them, glitches included."""
        levels: dict[str, str] = {}
        for index, (time, pins) in enumerate(self.steps):
            pin = self.glitches.get(index)
            if pin is not None and levels.get(pin) in ("0", "1"):
                yield time, {pin: "10"[int(levels[pin])]}
                yield time, {pin: levels[pin]}
            levels.update(pins)
            yield time, pins


@dataclass
class Verdict:
    #: For each rule, its severity and the time of its first breach.
    broken: dict[str, tuple[str, int]]
    inversion: str | None
    picture: bytes


def bits(digits: str) -> tuple[int, int]:
    """The value and the unknown bits."""
    return int(re.sub("[xz]", "0", digits), 2), int(digits.translate(_UNKNOWN), 2)


_UNKNOWN = str.maketrans("01xz", "0011")


def pixels(*files: Path) -> bytes:
    return b"".join(Image.open(file).tobytes() for file in files if file.exists())


def read_verdict(text: str, picture: bytes) -> Verdict:
    broken: dict[str, tuple[str, int]] = {}
    for severity, rule, number, unit in re.findall(r"(error|warning) (\S+) at (\S+) (.s):", text):
        found = (severity, int(Decimal(number) * UNITS[unit]))
        broken[rule] = min(broken.get(rule, found), found)
    inversion = re.search(r"(?<!\()inversion: (\S+)", text)
    return Verdict(broken, inversion[1] if inversion else None, picture)


def through_check(case: Run, command: Path, folder: Path) -> Verdict:
    first = case.steps[0][1]
    lines = ["$timescale 1ps $end"]
    lines += [f"$var wire {len(digits)} {pin} {pin} $end" for pin, digits in first.items()]
    lines.append("$enddefinitions $end")
    for time, pins in case.changes():
        lines += [f"#{time}", *(f"b{digits} {pin}" for pin, digits in pins.items())]
    (folder / "run.vcd").write_text("\n".join(lines) + "\n")
    options = [f"--{name}={value}" for name, value in case.options.items()]
    options += ["--sync=sync"] if "sync" in first else []
    words = [command, "check", case.chip, "run.vcd", f"--cascade={case.chips}", "--json", *options]
    result = subprocess.run([*words, "--png=check.png"], cwd=folder, capture_output=True, text=True)
    if "is not written" in result.stderr:
        result = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    assert result.stdout, result.stderr
    report = json.loads(result.stdout)
    broken: dict[str, tuple[str, int]] = {}
    for rule in report["violations"]:
        broken.setdefault(rule["rule"], (rule["severity"], rule["time"]))
    assert result.returncode == any(severity == "error" for severity, _ in broken.values())
    files = [report["last_frame"]] if report["last_frame"] else report["pictures"]
    return Verdict(broken, report["inversion"], pixels(*(folder / file for file in files)))


def through_rust(case: Run, judge: Path, folder: Path) -> Verdict:
    lines = [f"{name} {value}" for name, value in case.options.items()]
    for time, pins in case.steps:
        lines += ["{} {} {}".format(pin, *bits(digits)) for pin, digits in pins.items()]
        lines.append(f"step {time}")
    (folder / "run.txt").write_text("\n".join(lines))
    output = run(judge, case.chip, case.chips, "run.txt", "rust.png", cwd=folder)
    return read_verdict(output, pixels(folder / "rust.png"))


def through_python(case: Run) -> Verdict:
    panel = lcdcosim.Panel(case.chip, case.chips, **case.options)
    found = [found for time, pins in case.steps for found in panel.step(time, **pins)]
    found += panel.finish()
    assert panel.errors + panel.warnings == len(found)
    verdict = read_verdict("\n".join(map(str, found)), panel.picture().rgb())
    verdict.inversion = panel.inversion
    return verdict


class CViolation(ctypes.Structure):
    _fields_ = (
        ("rule", ctypes.c_char_p),
        ("message", ctypes.c_char_p),
        ("time_ps", ctypes.c_uint64),
        ("severity", ctypes.c_int),
    )


def through_c(case: Run, library: ctypes.CDLL, folder: Path) -> Verdict:
    panel, messages, word = ctypes.c_void_p(), [], ctypes.c_uint64
    found, count = ctypes.POINTER(CViolation)(), ctypes.c_size_t()

    def call(name: str, *arguments: object) -> None:
        assert getattr(library, f"lcdcosim_{name}")(panel, *arguments) == 0, name

    def collect() -> None:
        call("violations", ctypes.byref(found), ctypes.byref(count))
        messages.extend(found[index].message.decode() for index in range(count.value))

    assert library.lcdcosim_new(case.chip.encode(), word(case.chips), ctypes.byref(panel)) == 0
    for name, value in case.options.items():
        call(*((name, value.encode()) if isinstance(value, str) else (f"set_{name}", word(value))))
    for time, pins in case.steps:
        for pin, digits in pins.items():
            call("set_unknown", pin.encode(), *map(word, bits(digits)))
        call("step", word(time))
        collect()
    passed, notes = ctypes.c_bool(), ctypes.c_char_p()
    call("finish", ctypes.byref(passed))
    collect()
    call("notes", ctypes.byref(notes))
    assert passed.value != any(message.startswith("error") for message in messages)
    text = "\n".join([*messages, (notes.value or b"").decode()])
    library.lcdcosim_save_png(panel, bytes(folder / "c.png"))
    library.lcdcosim_free(panel)
    return read_verdict(text, pixels(folder / "c.png"))


def through_dpi(case: Run, library: ctypes.CDLL, folder: Path) -> Verdict:
    """Calls the imports as a four-state simulator would, with each carry wired onward."""
    library.lcdcosim_dpi_new.restype = ctypes.c_void_p
    library.lcdcosim_dpi_report_text.restype = library.lcdcosim_dpi_notes.restype = ctypes.c_char_p
    board, out = ctypes.c_void_p(library.lcdcosim_dpi_new()), (ctypes.c_int * 1)()
    spec, options = lcdcosim.Spec(case.chip), case.options

    def call(name: str, *arguments: object) -> None:
        assert getattr(library, f"lcdcosim_dpi_{name}")(board, *arguments) == 0, name

    def vector(names: Iterable[str], levels: dict[str, str]) -> object:
        aval, bval = bits("".join(levels[name] for name in reversed(list(names))))
        return (ctypes.c_uint32 * 4)(aval, bval, aval >> 32, bval >> 32)

    connected = sum(1 << n for n, pin in enumerate(GLASS_PINS) if pin in case.steps[0][1])
    sizes = (options.get(name, 0) for name in ("width", "lines"))
    rules = (str(options.get(name, "")).encode() for name in ("allow", "deny"))
    call("add_glass", b"glass", b"", *sizes, *rules, connected, out)
    for position in range(case.chips):
        call("add", case.chip.encode(), b"chip%d" % position, b"", position, b"", 1, 0, out)
    names = [pin.pin for pin in spec.inputs]
    levels = {pin.pin: str(pin.rest) for pin in spec.inputs} | dict.fromkeys(GLASS_PINS, "0")
    for time, pins in case.changes():
        levels.update(pins)
        now, own = ctypes.c_uint64(time), dict(levels)
        for position in range(case.chips):
            call("sample", position, vector(names, own), now, out)
            own[spec.chain[1].pin] = str(out[0] >> 2 & 1)
        call("sample_glass", 0, vector(GLASS_PINS, levels), now)
    call("finish", 0)
    text = library.lcdcosim_dpi_notes(board).decode()
    while library.lcdcosim_dpi_next_report(board):
        text += library.lcdcosim_dpi_report_text(board).decode() + "\n"
    library.lcdcosim_dpi_save_png(board, b"", bytes(folder / "dpi.png"))
    return read_verdict(text, pixels(folder / "dpi.png"))
