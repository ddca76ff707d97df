//! Writes the page's TypeScript types into the folder given as the argument.

use epifield_scenario::files::Need;
use epifield_scenario::format::Document;
use epifield_session::{Display, Edit, Forecast, Frame, Info, Preview};
use ts_rs::TS;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::path::PathBuf::from(std::env::args().nth(1).ok_or("give the folder")?);
    let roots = [
        Document::export_all_to,
        Edit::export_all_to,
        Forecast::export_all_to,
        Frame::export_all_to,
        Info::export_all_to,
        Display::export_all_to,
        Need::export_all_to,
        Preview::export_all_to,
    ];
    Ok(roots.into_iter().try_for_each(|export: fn(_) -> _| export(folder.clone()))?)
}
