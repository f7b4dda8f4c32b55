"""Finds the signal or the fixed level behind each pin of a chip."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Union

from cocotb.handle import SimHandleBase, ValueObjectBase

from ._native import Error, Input, Spec

Signal = Union[str, SimHandleBase]
Source = Union[int, Signal, Sequence[Signal], None]


@dataclass
class Wire:
    """The signals that drive one pin, the least significant first."""

    pin: Input
    signals: list[Any]

    @property
    def width(self) -> int:
        return sum(len(signal) for signal in self.signals)

    def read(self) -> str:
        """The pin's digits. Bits that no signal drives are z."""
        return "".join(map(_digits, reversed(self.signals))).rjust(self.pin.width, "z")


@dataclass
class Wiring:
    wires: list[Wire]
    tied: dict[str, int]
    #: The pins that were neither named nor found.
    resting: list[Input]


def connect(design: SimHandleBase, spec: Spec, given: Mapping[str, Source]) -> Wiring:
    """Wires each pin to its source in `given`, or else to the design's signal of its name."""
    sources: dict[str, Source] = {}
    for name, named_source in given.items():
        pin = spec.input(name)
        if pin.name in sources:
            raise Error(f"`{pin.pin}` is given twice; keep one")
        sources[pin.name] = named_source

    wiring = Wiring([], {}, [])
    for pin in spec.inputs + _panel_pins(design, spec, sources):
        source = sources[pin.name] if pin.name in sources else _find(design, pin)
        if source is None:
            wiring.resting.append(pin)
        elif isinstance(source, int):
            if not 0 <= source < 1 << pin.width:
                raise Error(f"{source} does not fit the {pin.width} bit(s) of `{pin.pin}`")
            wiring.tied[pin.name] = source
        else:
            wiring.wires.append(_wire(design, pin, source))
    _require_bus(design, spec, wiring)
    return wiring


def _panel_pins(design: SimHandleBase, spec: Spec, sources: Mapping[str, Source]) -> list[Input]:
    """Those that are given or found. `sync` must be given, and a gate driver needs two pins."""

    def job(pin: Input) -> str:
        return pin.name.removeprefix("panel_")

    given = [pin for pin in spec.panel_inputs if sources.get(pin.name) is not None]
    found = [pin for pin in spec.panel_inputs if pin.name not in sources and job(pin) != "sync"]
    found = [pin for pin in found if _find(design, pin) is not None]
    has_gate = {"stv", "cpv"} <= {job(pin) for pin in given + found}
    return given + [pin for pin in found if has_gate or job(pin) not in ("stv", "cpv", "oe")]


def _require_bus(design: SimHandleBase, spec: Spec, wiring: Wiring) -> None:
    missing = [pin for pin in wiring.resting if pin.role in ("clock", "load", "data")]
    missing += _missing_start(spec, wiring)
    if missing:
        names = ", ".join(f"`{pin.pin}`" for pin in missing)
        raise Error(
            f"{design._path} has no signal for {names} of the {spec.name}; "
            f'name each, as in {missing[0].pin}="my_signal"'
        )


def _missing_start(spec: Spec, wiring: Wiring) -> list[Input]:
    """The start input that the chip is bound to use, if the design has no signal for it."""
    resting = {pin.name for pin in wiring.resting}
    direction, while_high, while_low = spec.chain
    if while_high is None or while_low is None:
        return []
    if direction is not None and (direction.name in resting or direction.name in wiring.tied):
        start = while_high if wiring.tied.get(direction.name, direction.rest) else while_low
        return [start] if start.name in resting else []
    return [while_high] if {while_high.name, while_low.name} <= resting else []


def _find(design: SimHandleBase, pin: Input) -> SimHandleBase | None:
    for name in (pin.name, pin.pin, pin.name.upper(), pin.pin.upper()):
        signal = getattr(design, name, None)
        if isinstance(signal, ValueObjectBase):
            return signal
    return None


def _wire(design: SimHandleBase, pin: Input, source: Signal | Sequence[Signal]) -> Wire:
    parts = source if isinstance(source, (list, tuple)) else [source]
    wire = Wire(pin, [_signal(design, pin, part) for part in parts])
    if not 0 < wire.width <= pin.width:
        raise Error(f"`{pin.pin}` has {pin.width} bit(s), but was given {wire.width}")
    return wire


def _signal(design: SimHandleBase, pin: Input, source: object) -> Any:
    signal = source
    if isinstance(source, str):
        signal = design
        for name in source.split("."):
            signal = getattr(signal, name, None)
    if not isinstance(signal, ValueObjectBase) or not hasattr(type(signal), "value_change"):
        raise Error(f"{source!r}, given for `{pin.pin}`, is not a signal of {design._path}")
    return signal


def _digits(signal: Any) -> str:
    value = signal.value
    if isinstance(value, int):
        return format(value % (1 << len(signal)), f"0{len(signal)}b")
    return str(value)
