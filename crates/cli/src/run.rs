//! `epifield run`.

use crate::failure::{Failure, Result};
use crate::frames;
use crate::input::{Source, output_times, positive};
use crate::messages::Problem;
use crate::output::{self, Folder, progress};
use crate::tables::Tables;
use epifield_scenario::{Error, Run};
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The time between rows of totals [default: a hundredth of the run]
    #[arg(long, value_name = "DT", value_parser = positive)]
    every: Option<f64>,
    /// Also write each compartment's final heatmap, as NAME.png
    #[arg(long)]
    png: bool,
    /// Also write the final densities as final.vtk
    #[arg(long)]
    vtk: bool,
    /// Also write the densities at each row of totals, as NAME-0000.png, NAME-0000.npy and so on
    #[arg(long, value_name = "FORMATS", value_delimiter = ',')]
    frames: Vec<Format>,
    /// Also write checkpoint.json, from which `run` and the page resume exactly
    #[arg(long)]
    checkpoint: bool,
    /// Run it again with more nodes and shorter steps, and write how far the totals move as check.json
    #[arg(long)]
    check: bool,
    /// Stop at this time [default: the scenario's end]
    #[arg(long, value_name = "T", value_parser = positive)]
    until: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Png,
    Npy,
}

/// Prints what the solver has to say about a finished run.
fn print_notes(run: &Run) {
    run.iteration_notes().into_iter().for_each(|note| output::note(note, false));
    run.notes().into_iter().for_each(|note| output::note(note.message, note.warning));
}

/// The failure of a run whose last good state is at `time`.
fn stopped(error: Error, time: f64) -> Failure {
    if time > 0.0 { Failure::around(error, |cause| Problem::Stopped { cause, time }) } else { error.into() }
}

pub fn run(arguments: &Arguments) -> Result {
    let mut session = arguments.source.open()?;
    let (start, end) = (session.run().time(), arguments.until.unwrap_or(session.run().end()));
    let later = output_times(arguments.every, end)?.into_iter().filter(|&time| time > start);
    let (folder, bar, mut tables) = (Folder::create(&arguments.out)?, progress(1000), Tables::default());
    if arguments.png {
        frames::claim_pictures(&folder, session.run())?;
    }
    for (index, time) in [start].into_iter().chain(later).enumerate() {
        while !session.advance(time, || false).map_err(|error| {
            bar.finish_and_clear();
            stopped(error, session.run().time())
        })? {
            bar.set_position((1000.0 * session.run().time() / end) as u64);
        }
        tables.record(time, session.run());
        for format in &arguments.frames {
            match format {
                Format::Png => frames::pictures(&folder, &mut session, &format!("-{index:04}"))?,
                Format::Npy => frames::arrays(&folder, session.run(), &format!("-{index:04}"))?,
            }
        }
    }
    bar.finish_and_clear();
    tables.write(&folder, session.run())?;
    if arguments.png {
        frames::pictures(&folder, &mut session, "")?;
    }
    if arguments.vtk {
        folder.write("final.vtk", |file| session.run().write_vtk(file))?;
    }
    if arguments.checkpoint {
        folder.write("checkpoint.json", |file| file.write_all(session.checkpoint().as_bytes()))?;
    }
    if arguments.check {
        crate::check::write(&folder, session.run(), end)?;
    }
    print_notes(session.run());
    folder.publish()
}
