//! The `epifield` command.

mod failure;
mod input;
mod output;
mod presets;
mod run;

use clap::Parser;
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
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Run(arguments) => run::run(&arguments),
        Command::Presets { name } => presets::print(name.as_deref()),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {}", failure.message);
            ExitCode::from(if failure.bad_input { 2 } else { 1 })
        }
    }
}
