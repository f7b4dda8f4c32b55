"""`verify --slurm` on a real Slurm. LCDCOSIM names the command."""

import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
COMMAND = str(Path(os.environ["LCDCOSIM"]).resolve())
SMALL = ("jbt6l77", "--seed=5", "--cases=4")
# While `gate` exists, a simulation leaves its process id and waits.
GATED = (*SMALL, "--rtl=rtl", "--timeout=5m")
WAIT = "exec </dev/null; while [ -e gate ]; do touch $PPID.worker; sleep 0.1; done"
GATE = f'initial $system("{WAIT}");\nendmodule'


class Bench:
    def __init__(self, cluster, folder):
        self.cluster, self.folder, self.runs = cluster, folder, []
        folder.mkdir()

    def edit_rtl(self, old, new):
        shutil.copytree(ROOT / "rtl/common", self.folder / "rtl")
        text = (ROOT / "rtl/jbt6l77.sv").read_text()
        assert old in text
        (self.folder / "rtl/jbt6l77.sv").write_text(text.replace(old, new))

    def start(self, *arguments, **variables):
        run = subprocess.Popen(
            [COMMAND, "verify", "--json", *arguments],
            cwd=self.folder,
            env=self.cluster.environment | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.runs.append(run)
        return run

    def run(self, status, *arguments, **variables):
        return finish(self.start(*arguments, **variables), status)

    def start_gated(self, tasks, *arguments):
        """Returns once every task is simulating."""
        self.edit_rtl("endmodule", GATE)
        (self.folder / "gate").touch()
        run = self.start(*GATED, f"--slurm={tasks}", *arguments)
        self.cluster.wait_for(lambda: len(self.workers()) == tasks)
        return run

    def workers(self):
        return {int(file.stem) for file in self.folder.glob("*.worker")}

    def report(self):
        return json.loads((self.folder / "out/report.json").read_text())


def finish(run, status):
    """The results without their seconds, and standard error."""
    stdout, stderr = run.communicate(timeout=300)
    assert run.returncode == status, stderr
    return [json.loads(line) | {"seconds": None} for line in stdout.splitlines()], stderr


def arrays(stderr):
    return re.findall(r"submitted job array (\d+)", stderr)


@pytest.fixture
def bench(cluster, tmp_path):
    bench = Bench(cluster, tmp_path / 'it\'s "a" $(touch x) `b` %j \\ é')
    yield bench
    for run in bench.runs:
        run.kill()
        run.communicate()


def test_all_chips_give_what_one_run_gives_and_options_reach_sbatch(bench, cluster):
    options = ("all", "--seed=9", "--cases=4")
    whole, _ = bench.run(0, *options)
    passed_on = ("--sbatch", "-p other", "--sbatch=--comment=two 'words'; $HOME")
    merged, stderr = bench.run(0, *options, "--slurm=3", *passed_on, SQUEUE_PARTITION="main")
    assert len(merged) == 5 and merged == whole
    [array] = arrays(stderr)
    shown = cluster.ask("squeue", "-h", "-r", "--states=all", f"--jobs={array}", "-o%P|%k")
    assert shown.splitlines() == ["other|two 'words'; $HOME"] * 3
    assert bench.report()["passed"]
    assert [path.name for path in bench.folder.iterdir()] == ["out"]
    assert not list(bench.folder.glob("out/slurm-*"))


def test_a_description_and_its_settings_reach_every_task(bench):
    text = 'format = 1\nname = "sd12"\nextends = "jbt6l77"\noutputs = 12\n'
    (bench.folder / "sd12.toml").write_text(text)
    options = ("sd12.toml", "--set=direction.forward=low", "--seed=5", "--cases=4")
    merged, _ = bench.run(0, *options, "--slurm=2")
    assert merged[0]["description"]["differences"] == ["outputs = 12", 'direction.forward = "low"']
    assert merged == bench.run(0, *options)[0]


def test_a_task_that_finds_a_fault_did_not_die(bench):
    bench.edit_rtl("load ? '1 : '0;", "load && d[7:0] != 8'h5c ? '1 : '0;")
    options = (*SMALL, "--rtl=rtl", "--max-failures=2")
    merged, stderr = bench.run(1, *options, "--slurm=3")
    assert len(arrays(stderr)) == 1
    assert (bench.folder / merged[0]["failure"]["waveform"]).is_file()
    assert merged == bench.run(1, *options)[0]


def test_dead_tasks_are_resubmitted_with_the_first_build(bench, cluster):
    run = bench.start_gated(2)
    # A task that built for itself would now fail.
    (bench.folder / "rtl").rename(bench.folder / "moved")
    cluster.ask("scancel", cluster.queue()[0])
    cluster.wait_for(lambda: len(bench.workers()) == 3)
    (bench.folder / "gate").unlink()
    merged, stderr = finish(run, 0)
    assert stderr.count("died (CANCELLED)") == 1 and len(arrays(stderr)) == 2
    (bench.folder / "moved").rename(bench.folder / "rtl")
    assert merged == bench.run(0, *GATED)[0]


def test_a_task_that_keeps_dying_is_given_up_and_not_blamed_on_the_design(bench, cluster):
    run, killed = bench.start_gated(1), set()
    for _ in range(3):
        [worker] = cluster.wait_for(lambda: bench.workers() - killed)
        os.kill(worker, signal.SIGKILL)
        killed.add(worker)
    results, stderr = finish(run, 2)
    assert not results and len(arrays(stderr)) == 3
    assert "task 1 died 3 times" in stderr and "a worker process was killed" in stderr
    assert not bench.report()["passed"]


def test_ctrl_c_cancels_running_and_pending_tasks(bench, cluster):
    bench.edit_rtl("endmodule", GATE)
    (bench.folder / "gate").touch()
    run = bench.start(*GATED, "--slurm=3", "--sbatch=--cpus-per-task=4", "--jobs=1")
    cluster.wait_for(bench.workers)
    assert len(cluster.queue()) == 3
    run.send_signal(signal.SIGINT)
    _, stderr = finish(run, 2)
    assert f"cancelled job array {arrays(stderr)[0]}" in stderr
    cluster.wait_for(lambda: not cluster.queue())
    assert bench.report()["errors"] == ["interrupted"]


@pytest.mark.parametrize(
    ("options", "variables", "cause"),
    [
        (["--slurm=2", "--sbatch=--partition=absent"], {}, "Invalid partition name"),
        (["--slurm=2", "--sbatch=--test-only"], {}, "sbatch gave no job id"),
        (["--slurm=2", "--sbatch=--array=1-9"], {}, "leave this option out"),
        (["--slurm=99"], {}, "99 shards are more than"),
        (["--slurm=2"], {"PATH": "/nonexistent"}, "`sbatch` was not found"),
    ],
)
def test_a_refusal_names_its_cause(bench, cluster, options, variables, cause):
    _, stderr = bench.run(2, *SMALL, *options, **variables)
    assert cause in stderr and cause in bench.report()["errors"][0]
    assert not cluster.queue() and not list(bench.folder.glob("out/slurm-*"))
