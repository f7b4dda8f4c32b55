//! The `lcdcosim` command.

fn main() -> std::process::ExitCode {
    lcdcosim::cli::main()
}
