//! The `epifield` command.

mod analyse;
mod check;
mod ensemble;
mod failure;
mod frames;
mod input;
mod interrupt;
mod merge;
mod messages;
mod output;
mod presets;
mod run;
mod shard;
mod sweep;
mod tables;

use clap::{CommandFactory, Parser};
use epifield_message::printable;
use epifield_scenario::Scenario;
use std::process::ExitCode;

/// Simulates epidemics in space.
#[derive(Parser)]
#[command(name = "epifield", version)]
enum Command {
    /// Run a scenario, and write its totals and final densities as CSV
    Run(run::Arguments),
    /// List the presets, or print one as JSON
    Presets {
        /// The preset to print
        name: Option<String>,
    },
    /// Print R0, the front's speed and the theorems that apply, as JSON
    Analyse(input::Source),
    /// Run a noisy scenario many times, and write the runs' statistics as CSV
    Ensemble(ensemble::Arguments),
    /// Run a scenario over ranges of its parameters, and write each run's outcome as CSV
    Sweep(sweep::Arguments),
    /// Join the shards of an ensemble or a sweep
    Merge(merge::Arguments),
    /// Print the JSON Schema of scenarios, for editors
    Schema,
    /// Print a script that completes this command in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn completions(shell: clap_complete::Shell) -> String {
    let mut script = vec![];
    clap_complete::generate(shell, &mut Command::command(), "epifield", &mut script);
    String::from_utf8_lossy(&script).into()
}

fn main() -> ExitCode {
    #[cfg(unix)]
    interrupt::watch();
    let result = match Command::parse() {
        Command::Run(arguments) => run::run(&arguments),
        Command::Presets { name } => presets::print(name.as_deref()),
        Command::Analyse(source) => analyse::print(&source),
        Command::Ensemble(arguments) => ensemble::run(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments),
        Command::Merge(arguments) => merge::run(&arguments),
        Command::Schema => output::print(&Scenario::schema()),
        Command::Completions { shell } => output::print(&completions(shell)),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {}", printable(&failure.message.to_string()));
            ExitCode::from(if failure.bad_input { 2 } else { 1 })
        }
    }
}
