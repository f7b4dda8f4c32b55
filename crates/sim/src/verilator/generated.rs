//! The places where the harness departs from Verilator's C++ as it was written.

use std::path::Path;

use super::{OUTPUT_FOLDER, Verilated};
use lcdcosim_core::disk;
use lcdcosim_core::error::Result;

/// What `eval_step` may hold and still, after its first call, do nothing but call the design.
const IDLE_STATEMENTS: [&str; 12] = [
    "VL_DEBUG_IF(",
    "Vdut___024root___eval_debug_assertions(",
    // The first step, which always goes through `eval`.
    "if (VL_UNLIKELY(!vlSymsp->__Vm_didInit)) {",
    "vlSymsp->__Vm_didInit = true;",
    "Vdut___024root___eval_static(",
    "Vdut___024root___eval_initial(",
    "Vdut___024root___eval_settle(",
    "}",
    // These pass messages between threads, and there is one thread.
    "Verilated::mtaskId(0);",
    "Verilated::endOfThreadMTask(",
    "Verilated::endOfEval(",
    // This frees class objects, which are looked for apart.
    "vlSymsp->__Vm_deleter.deleteAll();",
];
const DESIGN_CALL: &str = "Vdut___024root___eval(&(vlSymsp->TOP));";

fn read(folder: &Path, name: &str) -> Result<String> {
    let bytes = disk::read(&folder.join(OUTPUT_FOLDER).join(name))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn write(folder: &Path, name: &str, code: &str) -> Result<()> {
    disk::write(&folder.join(OUTPUT_FOLDER).join(name), code)
}

/// Whether calling the function behind `eval` is the same as calling `eval`.
///
/// It is not when `eval` also clears triggered events, frees objects, or does anything unforeseen.
pub(crate) fn may_skip_eval(folder: &Path, design: &Verilated) -> Result<bool> {
    let code = read(folder, "Vdut.cpp")?;
    let body = code.lines().skip_while(|line| *line != "void Vdut::eval_step() {").skip(1);
    let statements = body.take_while(|line| *line != "}").map(str::trim).filter(|line| {
        let is_remark = line.is_empty() || line.starts_with('#') || line.starts_with("//");
        !is_remark && !IDLE_STATEMENTS.iter().any(|idle| line.starts_with(idle))
    });
    let mut is_same = statements.eq([DESIGN_CALL])
        && read(folder, "Vdut.h")?.contains("void eval() { eval_step(); }");
    for file in design.fast_files.iter().chain(&design.slow_files) {
        let code = read(folder, &format!("{file}.cpp"))?;
        is_same &= !code.contains("__Vm_deleter,") && !code.contains("VL_NEW(");
    }
    Ok(is_same)
}

/// Edits the C++ in `folder` to turn assertions off after the `initial` blocks have run.
///
/// Until the power-on pulse the state is random, and a `unique case` on it would fail a correct
/// design. Verilator has no hook at that point. If its code changes, assertions simply stay on.
pub(crate) fn suspend_assertions(folder: &Path) -> Result<()> {
    const INITIAL: &str = "_eval_initial(&(vlSymsp->TOP));";
    let code = read(folder, "Vdut.cpp")?;
    let code = code.replace(INITIAL, &format!("{INITIAL} contextp()->assertOn(false);"));
    write(folder, "Vdut.cpp", &code)
}

/// Edits the C++ in `folder` so that every event's `triggered` falls by the next step.
///
/// 5.006 only clears an event that some process waits for. Newer versions fire events through a
/// function that sees to it, and have no such statement.
pub(crate) fn clear_every_event(folder: &Path, design: &Verilated) -> Result<()> {
    let cleared = |line: &str| match line.strip_suffix(".fire();").map(str::trim) {
        Some(event) => format!("{line} vlSymsp->enqueueTriggeredEventForClearing({event});\n"),
        None => format!("{line}\n"),
    };
    for file in design.fast_files.iter().chain(&design.slow_files) {
        let name = format!("{file}.cpp");
        let code = read(folder, &name)?;
        if code.contains(".fire();") {
            let code: String = code.lines().map(cleared).collect();
            write(folder, &name, &format!("#include \"Vdut__Syms.h\"\n{code}"))?;
        }
    }
    Ok(())
}

/// Edits the C++ in `folder` so that the design's own `$dumpvars` opens no file in a traced build.
pub(crate) fn drop_own_dumps(folder: &Path, design: &Verilated) -> Result<()> {
    const OPENING: &str = "vlSymsp->_traceDumpOpen();";
    for file in design.fast_files.iter().chain(&design.slow_files) {
        let name = format!("{file}.cpp");
        let code = read(folder, &name)?;
        if code.contains(OPENING) {
            write(folder, &name, &code.replace(OPENING, ";"))?;
        }
    }
    Ok(())
}
