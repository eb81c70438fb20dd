//! The command line: arguments, progress and exit codes. One command to a file.

mod batch;
mod check;
mod choices;
mod console;
pub mod embedded;
mod experiment;
mod fuzz;
mod generate;
mod input;
mod launcher;
mod limit;
mod merge;
mod prove;
mod replay;
mod run_args;
mod solve;
mod stages;
mod times;
mod trace;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::console::{Exit, note};
use crate::error::Result;
pub use crate::experiment::meter::Meter;

const EXIT_CODES: &str = "\
Exit codes:
  0  It holds
  1  It does not; for solve and trace, the instance is infeasible
  2  Bad usage or unreadable input
  3  Undecided: a budget ran out, or nothing was judged";

/// Says whether an assignment-problem solver is right.
#[derive(Parser, Debug)]
#[command(name = "lapcheck", version, after_help = EXIT_CODES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand, Debug)]
enum Command {
    Verify(verify::Args),
    Trace(trace::Args),
    Diff(replay::DiffArgs),
    Audit(replay::AuditArgs),
    Solve(solve::Args),
    Check(check::Args),
    Generate(generate::Args),
    Survey(Box<fuzz::survey::Args>),
    Fuzz(Box<fuzz::Args>),
    Prove(prove::Args),
    Experiment(experiment::Args),
    Merge(merge::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(lapcheck completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process's arguments name.
#[must_use]
pub fn main() -> ExitCode {
    ExitCode::from(exit_of(&Cli::parse()) as u8)
}

fn exit_of(cli: &Cli) -> Exit {
    run(&cli.command).unwrap_or_else(|error| {
        let exit = Exit::from(&error);
        note(if exit == Exit::Undecided { error.to_string() } else { format!("error: {error}") });
        exit
    })
}

fn run(command: &Command) -> Result<Exit> {
    match command {
        Command::Verify(args) => verify::run(args),
        Command::Trace(args) => trace::run(args),
        Command::Diff(args) => replay::diff(args),
        Command::Audit(args) => replay::audit(args),
        Command::Generate(args) => generate::run(args),
        Command::Survey(args) => fuzz::survey::run(args),
        Command::Fuzz(args) => fuzz::run(args),
        Command::Prove(args) => prove::run(args),
        Command::Experiment(args) => experiment::run(args),
        Command::Merge(args) => merge::run(args),
        Command::Solve(args) => solve::run(args),
        Command::Check(args) => check::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "lapcheck", &mut script);
            console::print(String::from_utf8_lossy(&script)).map(|()| Exit::Holds)
        }
    }
}
