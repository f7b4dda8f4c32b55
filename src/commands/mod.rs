//! The subcommands. Each is one module, with its arguments, its run and its output.

pub mod check;
pub mod chips;
pub mod cover;
pub mod gamma;
pub mod manual;
pub mod merge;
pub mod mutate;
pub mod prove;
pub mod replay;
pub mod report;
pub mod signoff;
pub mod testbench;
pub mod verify;

/// How a command ends, if it could be done. Its number is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Passed = 0,
    Failed = 1,
    Undecided = 2,
}

impl Exit {
    fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}

fn fresh_seed() -> u64 {
    fastrand::u32(..).into()
}
