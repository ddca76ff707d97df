//! Reads a scenario's files from the disk.

use crate::error::{Error, require};
use crate::messages::{ImportNote, Problem};
use crate::read::Scenario;
use epifield_message::Message;
use epifield_readers::Input;
use epifield_tables::TableProblem;
use epifield_tables::text::MAX_DATA_BYTES;
use std::path::Path;

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let refuse =
        |cause: Message| Error::input("", Problem::CantRead { path: path.display().to_string(), cause });
    let failed = |error: std::io::Error| refuse(Problem::Unreadable { cause: error.to_string() }.into());
    let metadata = path.metadata().map_err(failed)?;
    // A device or a pipe might never end.
    require(metadata.is_file(), "", refuse(Problem::NotAFile.into()).message())?;
    let too_large = TableProblem::TooLarge { megabytes: MAX_DATA_BYTES >> 20 };
    require(metadata.len() <= MAX_DATA_BYTES as u64, "", refuse(too_large.into()).message())?;
    std::fs::read(path).map_err(failed)
}

impl Scenario {
    /// Reads a scenario's file, and the maps and data that it names. Use [`Self::parse`] and [`Self::load_files`]
    /// to learn what was read from those.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut scenario = Self::parse(read(path.as_ref())?)?;
        scenario.load_files(path.as_ref().parent().unwrap_or(Path::new("")))?;
        Ok(scenario)
    }

    /// Puts the contents of the files that the scenario names into it. Their paths are relative to `folder`.
    /// It returns what was read from each, and what was chosen, summed or left out.
    pub fn load_files(&mut self, folder: impl AsRef<Path>) -> Result<Vec<Message>, Error> {
        let mut all = vec![];
        for need in self.needs() {
            let (bytes, mut companions) = (read(&folder.as_ref().join(&need.path))?, vec![]);
            for path in
                need.companions.iter().map(|path| folder.as_ref().join(path)).filter(|path| path.exists())
            {
                companions
                    .push((path.extension().unwrap_or_default().to_string_lossy().into(), read(&path)?));
            }
            let notes = self.inline(&need.path, Input { bytes: &bytes, companions: &companions })?;
            let file = Path::new(&need.path).file_name().unwrap_or_default().to_string_lossy();
            all.extend(
                notes
                    .into_iter()
                    .map(|note| Message::from(ImportNote::InFile { file: file.to_string(), note })),
            );
        }
        Ok(all)
    }
}
