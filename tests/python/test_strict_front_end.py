"""The DPI modules under slang, which holds to IEEE 1800 where Verilator is lenient."""

from pathlib import Path

import pytest
from pyslang import Bag, DiagnosticEngine, SourceManager
from pyslang.ast import Compilation
from pyslang.parsing import PreprocessorOptions
from pyslang.syntax import SyntaxTree

MODELS = sorted((Path(__file__).resolve().parents[2] / "tb" / "dpi").glob("*.sv"))
BENCH = """module bench;
  wire dio, doi;
  lcdcosim_jbt6l77 chip (.d(18'b0), .cph(1'b0), .load(1'b0), .ud(1'b1), .testb(1'b1), .dio, .doi);
endmodule
"""


def errors(bench: str, macros: list[str]) -> str:
    sources, preprocessor, compilation = SourceManager(), PreprocessorOptions(), Compilation()
    preprocessor.predefines = macros
    for model in MODELS:
        compilation.addSyntaxTree(SyntaxTree.fromFile(str(model), sources, Bag([preprocessor])))
    compilation.addSyntaxTree(SyntaxTree.fromText(bench, sources))
    found = [found for found in compilation.getAllDiagnostics() if found.isError()]
    return DiagnosticEngine.reportAll(sources, found)


@pytest.mark.parametrize("timescale", ["1ns / 1ps", "1us / 1ns", "1ps / 1fs"])
def test_the_models_stand_beside_any_timescale(timescale: str) -> None:
    assert errors(f"`timescale {timescale}\n{BENCH}", []) == ""


def test_a_macro_suits_them_to_a_bench_with_no_timescale() -> None:
    assert errors(BENCH, ["LCDCOSIM_NO_TIMEUNIT"]) == ""
    assert "time scale" in errors(BENCH, [])
