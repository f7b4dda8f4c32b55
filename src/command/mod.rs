//! What each subcommand does once its arguments are read: it builds, runs, saves and prints.

pub(crate) mod check;
pub(crate) mod cover;
pub(crate) mod gamma;
pub(crate) mod manual;
pub(crate) mod merge;
pub(crate) mod mutate;
pub(crate) mod prove;
pub(crate) mod replay;
mod setup;
pub(crate) mod testbench;
pub(crate) mod verify;

pub(crate) use setup::{Setup, Sources, chips};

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
