"""One recorded stimulus gives the same outputs through Rust, C, DPI and Python."""

import re
from types import SimpleNamespace

import lcdcosim
import pytest
from conftest import PROGRAMS, run
from recording import Recorder, replay


@pytest.fixture(scope="module", params=lcdcosim.CHIPS)
def rust(request, outside_crate, tmp_path_factory):
    chip, folder = request.param, tmp_path_factory.mktemp("recording")
    commands, file = Recorder(chip).record(), folder / "stimulus.txt"
    file.write_text("".join(f"{word} {number}\n" for word, number in commands))
    trace = run(outside_crate / "replay", chip, file, folder / "rust.png").splitlines()
    png = (folder / "rust.png").read_bytes()
    return SimpleNamespace(chip=chip, commands=commands, file=file, trace=trace, png=png)


def assert_same(trace, expected):
    """pytest's own comparison of lists this long takes minutes."""
    for number, (line, wanted) in enumerate(zip(trace, expected), 1):
        if line != wanted:
            pytest.fail(f"line {number} is\n{line[:300]}\nand not\n{wanted[:300]}")
    assert len(trace) == len(expected)


def test_the_recording_is_worth_comparing(rust):
    codes = {line for line in rust.trace if line.startswith("dac_code") and "-1" not in line}
    assert len(codes) >= 8
    assert len({line.split()[1] for line in rust.trace if line.startswith("error")}) >= 3
    assert {"carry 0", "carry 1"} <= set(rust.trace)


def test_python(rust, tmp_path):
    assert_same(list(replay(rust.chip, rust.commands, tmp_path / "out.png")), rust.trace)
    assert (tmp_path / "out.png").read_bytes() == rust.png


@pytest.fixture(scope="module")
def c_replay(installed, tmp_path_factory):
    return installed.compile(PROGRAMS / "replay.c", tmp_path_factory.mktemp("c"))


def test_c(rust, c_replay, tmp_path):
    assert_same(run(c_replay, rust.chip, rust.file, tmp_path / "out.png").splitlines(), rust.trace)
    assert (tmp_path / "out.png").read_bytes() == rust.png


def wired_rows():
    """Connects every pin by name, so a module whose pins differ from its table does not build."""
    rows, ports, setters, carries, levels = [], [], [], [], []
    for chip in lcdcosim.CHIPS:
        spec, chosen = lcdcosim.Spec(chip), f'if (chip == "{chip}")'
        pins = [pin for pin in spec.inputs if pin.role != "power"]
        direction, forward, reverse = spec.chain
        way = f"{chip}_{direction.name}"
        for pin in pins:
            rows.append(f"bit [{pin.width - 1}:0] {chip}_{pin.name};")
            setters.append(
                f'{chosen} if (pin == "{pin.name}") {chip}_{pin.name} = {pin.width}\'(value);'
            )
        rows.append(f"wire {chip}_0, {chip}_1, {chip}_2;")
        rows.append(f"assign {chip}_0 = {way} ? {chip}_{forward.name} : 1'bz;")
        rows.append(f"assign {chip}_2 = {way} ? 1'bz : {chip}_{reverse.name};")
        for n in range(2):
            wires = {pin.pin: f"{chip}_{pin.name}" for pin in pins}
            wires.update({forward.pin: f"{chip}_{n}", reverse.pin: f"{chip}_{n + 1}"})
            for port in ("f1o", "f2o") if chip == "tp6410" else ():
                wires[port] = f"{port}_{n}"
                rows.append(f"wire {port}_{n};")
                levels.append(f'if (port == "{port}" && position == {n}) return 32\'({port}_{n});')
            connections = ", ".join(f".{pin}({wire})" for pin, wire in wires.items())
            rows.append(
                f'lcdcosim_{chip} #(.Position({n}), .Row("{chip}")) {chip}_chip{n} ({connections});'
            )
        for port in spec.outputs:
            name = f'"{port.name}"'
            ports.append(
                f"{chosen} begin ports.push_back({name}); lanes[{name}] = {port.lanes}; end"
            )
        carries.append(f"{chosen} return {way} ? {chip}_2 : {chip}_0;")
    return "\n".join([
        *rows,
        "function automatic void list_ports();", *ports, "endfunction",
        "function automatic void set_pin(string pin, longint value);", *setters, "endfunction",
        "function automatic bit carry();", *carries, "return 0; endfunction",
        "function automatic int pin_level(string port, int position);", *levels,
        "return -1; endfunction\n",
    ])  # fmt: skip


@pytest.fixture(scope="session")
def dpi_replay(verilator, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dpi")
    (folder / "rows.svh").write_text(wired_rows())
    return verilator.build(folder, "replay_tb", "--main", "--timing", PROGRAMS / "replay_tb.sv")


def test_dpi(rust, dpi_replay, tmp_path):
    output = run(
        dpi_replay,
        f"+chip={rust.chip}",
        f"+stimulus={rust.file}",
        f"+png={tmp_path / 'out.png'}",
        "+verilator+error+limit+1000000",
    )
    # Each chip reports for itself, and only once its time step is over.
    reports = re.findall(rf"%(Error|Warning):.*\.{rust.chip}_chip\d\.model: (\w+)( .*)", output)
    assert all(task.lower() == severity for task, severity, _ in reports)
    # Where a row tells of the first chip that a line failed, each DPI chip tells of itself. What is
    # judged only at the end is for test_one_verdict.py.
    violations = {line for line in rust.trace if line.startswith(("error ", "warning "))}
    found = {severity + text for _, severity, text in reports if ": saw that " not in text}
    assert found >= violations
    assert {line.split(":")[0] for line in found} == {line.split(":")[0] for line in violations}

    # The bench also lists the channels that the straps leave out, so dashes are dropped.
    def state(lines):
        values = (line for line in lines if re.fullmatch(r"\w+( [-.\d]+)+", line))
        return [re.sub(r" -(?= |$)", "", line) for line in values]

    assert_same(state(output.splitlines()), state(rust.trace))
    assert (tmp_path / "out.png").read_bytes() == rust.png
