//! Writes the TypeScript types of the requests and answers into the folder given as the argument.

use epifield_analysis::{Answer, EnsembleSummary, Request};
use ts_rs::TS;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::path::PathBuf::from(std::env::args().nth(1).ok_or("give the folder")?);
    Answer::export_all_to(&folder)?;
    EnsembleSummary::export_all_to(&folder)?;
    Request::export_all_to(&folder)?;
    let mut index = vec![];
    for entry in std::fs::read_dir(&folder)? {
        let name = entry?.file_name().to_string_lossy().replace(".ts", "");
        index.extend(
            name.starts_with(char::is_uppercase).then(|| format!("export type * from \"./{name}\";\n")),
        );
    }
    index.sort();
    Ok(std::fs::write(folder.join("index.ts"), index.concat())?)
}
