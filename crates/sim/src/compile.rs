//! Compiles Verilator's C++ into a shared object.
//!
//! The compiler is called directly, because Verilator's makefiles refuse a path with a space.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::adapter::GENERATORS;
use super::cache::{self, Cache};
use super::tool::{self, Tool};
use super::verilator::{OUTPUT_FOLDER, Verilated, Verilator};
use lcdcosim_core::disk::{read, remove, write};
use lcdcosim_core::error::{Error, Result};

const PRELUDE: &str = include_str!("../bridge/prelude.h");
const HOOKS: &str = include_str!("../bridge/hooks.cpp");
const DEVICE_HEADER: &str = include_str!("../bridge/device.h");
const DEVICE: &str = include_str!("../bridge/verilated_device.cpp");
/// Hashed only, so that a build is not reused once it would be made differently.
const WRITERS: [&str; 4] = [
    include_str!("verilator/counters.rs"),
    include_str!("verilator/generated.rs"),
    include_str!("verilator/warnings.rs"),
    include_str!("glue.rs"),
];

/// No `-march=native`: the nodes of a cluster may share a cache and not a processor.
const FLAGS: &[&str] = &["-std=gnu++17", "-fPIC", "-fvisibility=hidden", "-pthread", "-w"];
const OPTIMISED: &str = "-O2";
/// Verilator's loops over wide words run faster unrolled if they are short, and vectorised if not. When
/// GCC merges accesses to single flags, into a vector or a word, its load stalls on the stores before it.
pub const TUNED_FOR_GCC: &[&str] =
    &["-fpeel-loops", "-fvect-cost-model=cheap", "-fno-tree-slp-vectorize", "-fno-store-merging"];
/// For a design that is small enough to be flattened. Clang would refuse its precompiled header.
const SMALL_FOR_GCC: &str = "-O3";
/// Verilator counts the processors for each new instance, which on Linux reads a file. See hooks.cpp.
const ONE_PROCESSOR: &str = "-Wl,--wrap=_ZNSt6thread20hardware_concurrencyEv";
/// Up to this much C++, not counting blanks, a whole step becomes one function. Calls cost a larger
/// design little, and inlining them would take long.
const FLATTENED_BYTES: usize = 170_000;

pub(super) struct Compiler<'a> {
    tool: Tool,
    /// Its first line of `--version`.
    pub name: String,
    is_clang: bool,
    verilator: &'a Verilator,
    cache: &'a Cache,
    /// Changes with either tool, the flags or the bridge's own C++.
    pub identity: String,
}

type Task<'a> = Box<dyn FnOnce() -> Result<PathBuf> + Send + 'a>;

impl<'a> Compiler<'a> {
    pub fn find(verilator: &'a Verilator, cache: &'a Cache) -> Result<Self> {
        let how = "Install a C++ compiler with `sudo apt-get install g++`";
        let tool = Tool::find("CXX", &["g++", "c++", "clang++"], how)?;
        let version = tool::require(tool.command().arg("--version"), "report its version")?;
        let own = [
            &verilator.identity,
            &tool.identity(),
            &version,
            OPTIMISED,
            SMALL_FOR_GCC,
            PRELUDE,
            HOOKS,
            DEVICE_HEADER,
            DEVICE,
        ];
        let identity = cache::key(
            own.iter().chain(FLAGS).chain(TUNED_FOR_GCC).chain(&WRITERS).chain(&GENERATORS),
        );
        let name = version.lines().next().unwrap_or_default().into();
        Ok(Self { tool, name, is_clang: version.contains("clang"), verilator, cache, identity })
    }

    /// Builds the design in `folder`, and returns the shared object there.
    pub fn build(&self, folder: &Path, design: &Verilated, ports_header: &str) -> Result<PathBuf> {
        let generated = folder.join(OUTPUT_FOLDER);
        let includes = |files: &[String]| -> String {
            files.iter().map(|file| format!("#include \"{file}.cpp\"\n")).collect()
        };
        write(&generated.join("device.h"), DEVICE_HEADER)?;
        write(&generated.join("ports.h"), ports_header)?;
        // One unit lets the whole of a step be inlined, and parses Verilator's headers once.
        let (fast, slow) = (generated.join("fast.cpp"), generated.join("slow.cpp"));
        let bytes = |file| {
            let text = read(&generated.join(format!("{file}.cpp"))).unwrap_or_default();
            text.iter().filter(|byte| !byte.is_ascii_whitespace()).count()
        };
        let is_small = design.fast_files.iter().map(bytes).sum::<usize>() <= FLATTENED_BYTES;
        let attribute = if is_small { "__attribute__((flatten))" } else { "" };
        let define = format!("#define LCDCOSIM_STEP_ATTRIBUTE {attribute}\n");
        write(&fast, includes(&design.fast_files) + &define + DEVICE)?;
        write(&slow, includes(&design.slow_files))?;
        let prelude = self.cached("prelude.h", |path| write(path, PRELUDE))?;
        let prelude = prelude.as_path();

        let mut tasks: Vec<Task> = vec![
            Box::new(|| {
                let precompiled = self.precompiled_prelude()?;
                let mut command = self.command(OPTIMISED);
                command.args((is_small && !self.is_clang).then_some(SMALL_FOR_GCC));
                self.compile(command, &precompiled, &fast, &fast.with_extension("o"))
            }),
            Box::new(|| self.object(prelude, &slow, "-O0", &slow.with_extension("o"))),
            Box::new(|| {
                self.cached("hooks.o", |path| {
                    let source = path.with_extension("cpp");
                    write(&source, HOOKS)?;
                    self.object(prelude, &source, "-O0", path).map(drop)
                })
            }),
        ];
        for name in &design.runtime_files {
            let source = self.verilator.include_folder.join(format!("{name}.cpp"));
            tasks.push(Box::new(move || {
                self.cached(&format!("{name}.o"), |path| {
                    self.object(prelude, &source, "-O1", path).map(drop)
                })
            }));
        }
        let objects = std::thread::scope(|scope| {
            let threads: Vec<_> = tasks.into_iter().map(|task| scope.spawn(task)).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().expect("a compile task does not panic"))
                .collect::<Result<Vec<_>>>()
        })?;

        let library = folder.join("design.so");
        let mut link = self.tool.command();
        link.args(["-shared", "-pthread"]).args(objects);
        // Clang calls a library for some of the atomics in Verilator's runtime.
        link.args(self.is_clang.then_some("-latomic").filter(|_| cfg!(target_os = "linux")));
        link.args(cfg!(target_os = "linux").then_some(ONE_PROCESSOR));
        self.run(&mut link, &library)?;
        Ok(library)
    }

    /// A copy of the prelude, beside which the compiler finds it precompiled for [`OPTIMISED`].
    ///
    /// Clang refuses a precompiled header if its source has been touched or moved, or under other
    /// flags. So this copy has one use, and only the folder round it is ever marked as used.
    fn precompiled_prelude(&self) -> Result<PathBuf> {
        let folder = self.cache.entry(&format!("{}-precompiled", self.identity), |folder| {
            std::fs::create_dir(folder).map_err(Error::io("write", folder))?;
            write(&folder.join("prelude.h"), PRELUDE)
        })?;
        let source = folder.join("prelude.h");
        let precompiled = folder.join("prelude.h.gch");
        let _lock = self.cache.lock(&format!("{}-precompiled.gch", self.identity))?;
        if read(&source).ok().is_none_or(|text| text != PRELUDE.as_bytes()) {
            write(&source, PRELUDE)?;
            remove(&precompiled)?;
        }
        self.cache.make_unless_intact(&precompiled, |made| {
            self.run(self.command(OPTIMISED).args(["-x", "c++-header"]).arg(&source), made)
        })?;
        Ok(source)
    }

    fn cached(&self, name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        self.cache.checked_file(&format!("{}-{name}", self.identity), make)
    }

    fn command(&self, optimisation: &str) -> Command {
        let include = &self.verilator.include_folder;
        let mut command = self.tool.command();
        command
            .args(FLAGS)
            .arg(optimisation)
            .args(if optimisation == OPTIMISED && !self.is_clang { TUNED_FOR_GCC } else { &[] })
            .arg("-I")
            .arg(include)
            .arg("-I")
            .arg(include.join("vltstd"));
        command
    }

    fn object(
        &self,
        prelude: &Path,
        source: &Path,
        optimisation: &str,
        object: &Path,
    ) -> Result<PathBuf> {
        self.compile(self.command(optimisation), prelude, source, object)
    }

    fn compile(
        &self,
        mut command: Command,
        prelude: &Path,
        source: &Path,
        object: &Path,
    ) -> Result<PathBuf> {
        self.run(command.arg("-include").arg(prelude).arg("-c").arg(source), object)?;
        Ok(object.into())
    }

    fn run(&self, command: &mut Command, output: &Path) -> Result<()> {
        tool::require(command.arg("-o").arg(output), "compile the design").map(drop)
    }
}
