//! Writes the TypeScript types of the requests and answers into the folder given as the argument.

use epifield_analysis::EnsembleSummary;
use epifield_analysis::request::{Answer, Request};
use ts_rs::TS;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::path::PathBuf::from(std::env::args().nth(1).ok_or("give the folder")?);
    Answer::export_all_to(&folder)?;
    EnsembleSummary::export_all_to(&folder)?;
    Ok(Request::export_all_to(&folder)?)
}
