"""Installs the library under a temporary folder, so that every test runs as a user's would."""

import importlib.util
import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / "tests" / "bindings"


def run(*command, cwd=None, env=None, fails=False):
    """Returns both output streams of a command that ends as expected."""
    environment = {**os.environ, **(env or {})}
    # A sub-make must not inherit the outer one's settings, nor cocotb's runner this test's name.
    for name in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "PYTEST_CURRENT_TEST"):
        if name not in (env or {}):
            environment.pop(name, None)
    result = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        timeout=900,
    )
    assert (result.returncode != 0) == fails, result.stdout[-6000:]
    return result.stdout


def copy_examples(folder):
    for name in ("controller", "examples"):
        shutil.copytree(ROOT / "tb" / name, folder / name)
    return folder / "examples"


def make_install(command, prefix, stage):
    """Installs the command that the tests have built, in place of a release build."""
    built = os.path.relpath(command, ROOT)
    variables = [f"LCDCOSIM={built}", f"PREFIX={prefix}", f"DESTDIR={stage}"]
    run("make", "install", f"--old-file={built}", *variables, cwd=ROOT)


class Installed:
    def __init__(self, prefix):
        self.prefix = prefix
        self.env = {"PKG_CONFIG_PATH": str(prefix / "lib" / "pkgconfig")}

    def flags(self, *options):
        return shlex.split(run("pkg-config", *options, "lcdcosim", env=self.env))

    def compile(self, source, folder):
        program = folder / source.stem
        strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
        run("cc", *strict, source, "-o", program, *self.flags("--cflags", "--libs"))
        return program


@pytest.fixture(scope="session")
def installed(command, tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    make_install(command, prefix, "")
    return Installed(prefix)


class Verilator:
    def __init__(self, command, make_flags, installed, cache):
        self.command = command
        self.installed = installed
        # With the cache, Verilator's own library is compiled once for all the benches.
        self.env = {
            **installed.env,
            "VERILATOR": command,
            "MAKEFLAGS": f"OPT_GLOBAL=-O0 OBJCACHE=ccache {make_flags}",
            "CCACHE_DIR": str(cache),
        }

    def build(self, folder, top, *arguments):
        (dpi,) = self.installed.flags("--variable=dpidir")
        libraries = " ".join(self.installed.flags("--libs"))
        run(
            self.command, "--cc", "--exe", "--build", "-j", "2", "-MAKEFLAGS", "OPT_FAST=-O0",
            "--top-module", top, "-F", f"{dpi}/lcdcosim.f", "-LDFLAGS", libraries, *arguments,
            cwd=folder, env=self.env,
        )  # fmt: skip
        return folder / "obj_dir" / f"V{top}"


@pytest.fixture(scope="session", params=["system", "pypi"])
def verilator(request, installed, tmp_path_factory):
    cache = tmp_path_factory.mktemp("ccache")
    if request.param == "system":
        return Verilator(os.environ.get("VERILATOR", "verilator"), "", installed, cache)
    # A copy, since Verilator cannot run from under a checkout whose path has a space.
    package = Path(importlib.util.find_spec("verilator").origin).parent
    home = shutil.copytree(package, tmp_path_factory.mktemp("pypi") / "verilator")
    # This package's makefile lacks the settings that `configure` would have found.
    settings = "CFG_CXXFLAGS_STD=-std=c++20 CFG_CXXFLAGS_PCH_I=-include PYTHON3=python3"
    return Verilator(str(home / "bin" / "verilator"), settings, installed, cache)


@pytest.fixture(scope="session")
def outside_crate(tmp_path_factory):
    """The folder of the Rust examples' programs, built by a crate of their own with no C++."""
    crate = tmp_path_factory.mktemp("crate")
    (crate / "lcdcosim").symlink_to(ROOT)
    (crate / "Cargo.toml").write_text(
        '[package]\nname = "outside"\nversion = "0.0.0"\nedition = "2024"\n'
        '[dependencies]\nlcdcosim = { path = "lcdcosim", default-features = false }\n'
        "[profile.dev]\ndebug = false\n"
    )
    shutil.copy(ROOT / "Cargo.lock", crate)
    sources = crate / "src" / "bin"
    sources.mkdir(parents=True)
    for source in ("examples/panel.rs", "examples/voltages.rs"):
        shutil.copy(ROOT / source, sources)
    for source in PROGRAMS.glob("*.rs"):
        if source.name != "main.rs":
            shutil.copy(source, sources)
    env = {"CXX": "false", "CC": "false", "CARGO_TARGET_DIR": str(crate / "target")}
    run(os.environ.get("CARGO", "cargo"), "build", "--offline", cwd=crate, env=env)
    return crate / "target" / "debug"


@pytest.fixture(scope="session")
def command() -> Path:
    """The `lcdcosim` command, which `make test` has built already."""
    run("make", "tested-command", cwd=ROOT)
    return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "lcdcosim"
