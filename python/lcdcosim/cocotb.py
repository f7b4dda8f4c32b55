"""A cocotb monitor that puts a row of golden models on a design's pins. It needs cocotb 2."""

from __future__ import annotations

import logging
import types
from asyncio import CancelledError
from collections.abc import Generator, Iterable, Mapping
from os import PathLike
from typing import Any

import cocotb
from cocotb.handle import SimHandleBase
from cocotb.simtime import get_sim_time
from cocotb.triggers import Event, ReadOnly, current_gpi_trigger

from ._native import Error, Panel, Spec, Violation
from ._wiring import Source, connect

__all__ = ["Monitor"]

_MOST_KEPT = 10_000


class Monitor:
    """Watches a design from now until the test ends, or until `stop`.

    The test fails at the first error-level violation whose rule is not in `allow`. At its end
    the whole run is judged, as by `Panel.finish`.

    Each pin is the design's signal of the same name, unless `pins` gives it a signal, a signal's
    name, a list of those (least significant first) or a fixed level. A strap or control pin that is
    neither found nor given is at rest. The other arguments are those of `Panel`.
    """

    def __init__(
        self,
        design: SimHandleBase,
        chip: str | PathLike[str],
        chips: int = 1,
        *,
        allow: Iterable[str] = (),
        deny: Iterable[str] = (),
        width: int | None = None,
        lines: int | None = None,
        references: Mapping[str, float] | None = None,
        widths: bool = True,
        setup_hold: bool = False,
        settings: Iterable[str] = (),
        **pins: Source,
    ) -> None:
        settings = [settings] if isinstance(settings, str) else list(settings)
        spec = Spec(chip, settings=settings)
        self._log = logging.getLogger(f"cocotb.lcdcosim.{spec.name}")
        self._allowed = {allow} if isinstance(allow, str) else set(allow)
        rules = sorted({rule.name for rule in spec.rules})
        for name in self._allowed.difference(rules):
            raise Error(f"there is no rule named `{name}`; choose from {', '.join(rules)}")
        denied = {deny} if isinstance(deny, str) else set(deny)
        for name in self._allowed & denied:
            raise Error(f"`{name}` is both allowed and denied; keep one")

        self._wiring = connect(design, spec, pins)
        self._panel = Panel(
            chip,
            chips,
            references=references,
            widths=widths,
            setup_hold=setup_hold,
            width=width,
            lines=lines,
            deny=denied,
            settings=settings,
            absent=[pin.name for pin in self._wiring.resting],
        )
        self._describe_wiring()
        self._violations: list[Violation] = []
        self._failure: str | None = None
        self._stopped = False
        self._changed = Event()
        self._changed.set()
        for wire in self._wiring.wires:
            for signal in wire.signals:
                if not signal.is_const:
                    cocotb.start_soon(self._watch(signal))
        # Run up to the `try`, so that even a test that ends before its first `await` is judged.
        task = self._run()
        task.send(None)
        cocotb.start_soon(task)

    @property
    def panel(self) -> Panel:
        """The models, as of the last time step to reach its read-only phase."""
        if isinstance(current_gpi_trigger(), ReadOnly):
            self._sample()
        return self._panel

    @property
    def violations(self) -> list[Violation]:
        """The first 10,000 broken rules, warnings and allowed ones included."""
        _ = self.panel
        return list(self._violations)

    def stop(self) -> None:
        """Takes the pins as they are now, stops watching, and judges as at the end of the test."""
        if self._stopped:
            return
        self._changed.set()
        self._sample()
        self._stopped = True
        # A run that was cut short by an error has nothing more to tell.
        if self._failure is None:
            self._judge(self._panel.finish())
            for difference in self._panel.spec.differences:
                self._log.info("differs from the bundled chip: %s", difference)
            if self._panel.inversion is not None:
                self._log.info("inversion: %s", self._panel.inversion)
            for note in self._panel.notes:
                self._log.info("note: %s", note)
        if self._failure is not None:
            raise AssertionError(self._failure)

    def _describe_wiring(self) -> None:
        resting = [pin for pin in self._wiring.resting if pin.role not in ("power", "chain")]
        if resting:
            levels = ", ".join(f"{pin.pin}={pin.rest}" for pin in resting)
            self._log.info("not in the design, so at rest: %s", levels)
        for wire in self._wiring.wires:
            if wire.width < wire.pin.width:
                self._log.warning("only the low %d bits of %s are driven", wire.width, wire.pin.pin)

    async def _watch(self, signal: Any) -> None:
        while not self._stopped:
            await signal.value_change
            self._changed.set()

    async def _run(self) -> None:
        try:
            await _pause()
            while not self._stopped:
                await self._changed.wait()
                # Only here has every change of the time step arrived.
                if not isinstance(current_gpi_trigger(), ReadOnly):
                    await ReadOnly()
                self._sample()
                if self._failure is not None:
                    self.stop()
        except CancelledError:
            # This is how cocotb ends a test's tasks. Any other exception fails the test.
            self.stop()
            raise

    def _sample(self) -> None:
        if self._stopped or not self._changed.is_set():
            return
        self._changed.clear()
        levels = {wire.pin.name: wire.read() for wire in self._wiring.wires}
        self._judge(self._panel.step(round(get_sim_time("ps")), **self._wiring.tied, **levels))

    def _judge(self, violations: list[Violation]) -> None:
        for violation in violations:
            if len(self._violations) < _MOST_KEPT:
                self._violations.append(violation)
            message = violation.message
            if violation.rule == "no-line-loaded":
                message = f"the monitor never saw a line: {message}"
            if violation.rule in self._allowed:
                self._log.info("allowed: %s", message)
            elif violation.severity == "warning":
                self._log.warning("%s", message)
            else:
                self._log.error("%s", message)
                self._failure = self._failure or message


@types.coroutine
def _pause() -> Generator[None, None, None]:
    yield
