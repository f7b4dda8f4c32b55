"""A seeded stimulus for a row of two chips, and the trace that it gives through Python.

A recording has one command a line: `PIN VALUE` sets a pin, `step PS` takes a step, and `show 0`
prints every output. It has whole lines in both directions, then noise, which breaks rules and moves
clocks, loads and data in the same step. A step's pins come in random order.

A trace has each step's violations and carry, what `show` printed, and the number of lines.
"""

import random

import lcdcosim

CHIPS = 2
HALF_PERIOD_PS = 60_500


class Recorder:
    def __init__(self, chip):
        self.spec = lcdcosim.Spec(chip)
        self.random = random.Random(chip)
        self.pins = [pin for pin in self.spec.inputs if pin.role != "power"]
        (self.clock,), (self.load,) = self.named("clock"), self.named("load")
        self.commands, self.time, self.levels = [], 0, {}
        # Pins that start high must make no edge.
        self.step(**{**{pin.name: pin.rest for pin in self.pins}, self.clock: 1, self.load: 1})

    def named(self, role):
        return [pin.name for pin in self.pins if pin.role == role]

    def step(self, delay=HALF_PERIOD_PS, **pins):
        changes = [item for item in pins.items() if self.levels.get(item[0]) != item[1]]
        self.random.shuffle(changes)
        self.commands += [*changes, ("step", self.time)]
        self.levels.update(pins)
        self.time += delay

    def cycle(self, **pins):
        """The data changes with both edges of the clock, so a race would take the wrong word."""
        width = self.spec.input("d").width
        self.step(**pins, **{self.clock: 0}, d=self.random.getrandbits(width))
        self.step(**{self.clock: 1}, d=self.random.getrandbits(width))

    def show(self):
        self.commands.append(("show", 0))

    def tft_lines(self, start, count):
        groups = CHIPS * self.spec.channels * 6 // self.spec.input("d").width
        for _ in range(count):
            self.cycle(**{start: 1})
            self.cycle(**{start: 0}, **self.noise(self.named("control"), 1))
            for _ in range(groups):
                self.cycle(**self.noise(self.named("control"), 0.05))
            self.show()
            for load in (1, 1, 1, 0, 0):
                self.cycle(**{self.load: load})
            self.show()

    def passive_lines(self, start, count):
        """Frames of four lines, so each line is a field."""
        for line in range(4 * count):
            self.step(**{start: 0}, bsel=1, ca=1, yd=int(line % 4 == 0), fr=line // 4 % 2)
            for _ in range(CHIPS * self.spec.channels // 8):
                self.cycle()
            self.step(lp=1)
            self.step(lp=0)
            if line % 2:
                self.show()

    def noise(self, names, chance):
        return {name: self.random.getrandbits(1) for name in names if self.random.random() < chance}

    def record(self):
        direction, forward, reverse = (pin.name for pin in self.spec.chain)
        lines = self.passive_lines if self.spec.name == "tp6410" else self.tft_lines
        self.step(**{self.load: 0})
        for level, start in ((1, forward), (0, reverse)):
            self.step(**{direction: level})
            lines(start, 3)
        for step in range(1500):
            self.step(
                delay=self.random.choice([HALF_PERIOD_PS] * 20 + [1, 3_000]),
                d=self.random.getrandbits(self.spec.input("d").width),
                **self.noise([self.clock], 1),
                **self.noise([self.load], 0.08),
                **self.noise(self.named("chain") + self.named("control"), 0.2),
                **self.noise(self.named("strap"), 0.01),
            )
            if step % 100 == 99:
                self.show()
        return self.commands


def replay(chip, commands, png):
    panel, pins = lcdcosim.Panel(chip, CHIPS), {}
    for word, number in commands:
        if word == "step":
            yield from map(str, panel.step(number, **pins))
            yield f"carry {panel.carry:d}"
            pins = {}
        elif word == "show":
            for position in range(CHIPS):
                for port in panel.spec.outputs:
                    lanes = panel.output(port.name, position)
                    yield " ".join([port.name, *(str(-1 if n is None else n) for n in lanes)])
            volts = ("-" if isinstance(v, str) else f"{v:.6f}" for v in panel.voltages())
            yield " ".join(["volts", *volts])
        else:
            pins[word] = number
    yield f"lines {panel.lines}"
    panel.picture().save_png(png)
