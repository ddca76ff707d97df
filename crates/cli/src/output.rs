//! Writes results so that an interrupted or failed command never replaces good ones.

use crate::failure::{Failure, Result, shown};
use crate::interrupt;
use crate::messages::{Problem, Remark};
use epifield_message::{Message, printable};
use indicatif::{ProgressBar, ProgressStyle};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// An output folder. Files are staged inside it, and take their names only in [`Folder::publish`].
pub struct Folder {
    path: PathBuf,
    staging: TempDir,
}

impl Folder {
    pub fn create(path: &Path) -> Result<Self> {
        let mut doomed = interrupt::hold();
        let staging = fs::create_dir_all(path).and_then(|()| TempDir::with_prefix_in(".partial-", path));
        let staging =
            staging.map_err(|error| Failure { bad_input: true, ..Failure::writing(path, error) })?;
        *doomed = Some(staging.path().into());
        Ok(Self { path: path.into(), staging })
    }

    /// Checks a name that a scenario chose. It may replace only an earlier result, which has `mark` near its start.
    pub fn claim(&self, name: &str, mark: &[u8]) -> Result {
        let (path, mut start) = (self.path.join(name), vec![]);
        let is_result = path.is_file()
            && File::open(&path).and_then(|file| file.take(128).read_to_end(&mut start)).is_ok()
            && start.windows(mark.len()).any(|window| window == mark);
        if is_result || path.symlink_metadata().is_err() {
            return Ok(());
        }
        Err(Failure::input(Problem::NotAResult { path: shown(&path) }))
    }

    pub fn write(&self, name: &str, content: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result {
        let file = {
            let _held = interrupt::hold();
            // Where case is ignored, `s.png` must not silently replace `S.png`.
            File::create_new(self.staging.path().join(name))
        };
        let written = file.map(BufWriter::new).and_then(|mut file| {
            content(&mut file)?;
            file.flush()
        });
        written.map_err(|error| Failure::writing(&self.path.join(name), error))
    }

    /// Writes CSV at full precision. The headers are names, so no spreadsheet can take one for a formula.
    pub fn table<R: IntoIterator<Item = f64>>(
        &self,
        name: &str,
        headers: &[String],
        rows: impl IntoIterator<Item = R>,
    ) -> Result {
        self.text_table(name, headers, rows.into_iter().map(|row| row.into_iter().map(shortest)))
    }

    /// Writes CSV. Any text from a user must be [`inert`].
    pub fn text_table<R: IntoIterator<Item = String>>(
        &self,
        name: &str,
        headers: &[String],
        rows: impl IntoIterator<Item = R>,
    ) -> Result {
        self.write(name, |file| {
            let mut writer = csv::Writer::from_writer(file);
            writer.write_record(headers)?;
            rows.into_iter().try_for_each(|row| writer.write_record(row))?;
            writer.flush()
        })
    }

    /// Gives every file its name or, if a folder is in the way of one, none.
    pub fn publish(self) -> Result {
        let _held = interrupt::hold();
        let moved = fs::read_dir(self.staging.path()).and_then(|entries| {
            let names = entries.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
            if let Some(name) = names.iter().find(|name| self.path.join(name).is_dir()) {
                return Err(io::Error::other(Problem::IsAFolder { name: shown(name.as_ref()) }));
            }
            names.iter().try_for_each(|name| fs::rename(self.staging.path().join(name), self.path.join(name)))
        });
        moved.map_err(|error| Failure::writing(&self.path, error))
    }
}

/// A user's text, which a spreadsheet will show and not run as a formula.
pub fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{}", if is_formula { "'" } else { "" }, text.replace(char::is_control, " "))
}

/// The shortest text that reads back as the same number.
pub fn shortest(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

/// A bar on standard error, if that is a terminal.
pub fn progress(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left");
    ProgressBar::new(length).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Prints a note or a warning to standard error.
pub fn note(message: Message, is_warning: bool) {
    let text = printable(&message.to_string());
    eprintln!("{}", if is_warning { Remark::Warning { text } } else { Remark::Note { text } });
}

/// Prints to standard output. A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> Result {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::writing(Path::new("standard output"), error))
        }
        _ => Ok(()),
    }
}
