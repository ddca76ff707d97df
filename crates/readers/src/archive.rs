//! Zip files, and the choice of one of the several things that a file may hold.

use crate::messages::{ReadProblem, damaged};
use epifield_message::{InputError, advice, require};
use epifield_tables::text::MAX_DATA_BYTES;
use std::io::{Cursor, Read};
use zip::ZipArchive;

const MAX_ENTRIES: usize = 10_000;

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// A file's name without its folders or its extension.
pub(crate) fn stem(path: &str) -> &str {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// The index of the one of `names` that is `wanted` under `key`, or of the only one. There is at least one.
pub(crate) fn choose(names: &[&str], wanted: Option<&str>, key: &'static str) -> Result<usize, InputError> {
    let Some(wanted) = wanted else {
        let cause =
            ReadProblem::Several { names: names.iter().take(20).map(|&name| name.into()).collect(), key };
        return require(names.len() == 1, cause).map(|()| 0);
    };
    let found = [wanted.trim(), stem(wanted)]
        .into_iter()
        .find_map(|wanted| names.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
    found.ok_or_else(|| {
        InputError::new(key, ReadProblem::Unknown { name: wanted.into(), advice: advice(wanted, names) })
    })
}

pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// Of each entry, with its folders.
    pub paths: Vec<String>,
    /// How many more bytes may be unpacked.
    allowance: u64,
}

/// A file and its companions.
pub(crate) type Unpacked = (Vec<u8>, Vec<(String, Vec<u8>)>);

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, InputError> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged("zip"))?;
        require(zip.len() <= MAX_ENTRIES, ReadProblem::TooManyEntries { limit: MAX_ENTRIES })?;
        let paths = zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")).collect();
        Ok(Self { zip, paths, allowance: MAX_DATA_BYTES as u64 })
    }

    /// The entries with one of `extensions`, less the copies that macOS adds.
    pub fn find(&self, extensions: &[&str]) -> Vec<usize> {
        let is_wanted = |path: &str| {
            let extension = path.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
            extensions.contains(&extension.as_str()) && !stem(path).starts_with("._")
        };
        (0..self.paths.len()).filter(|&index| is_wanted(&self.paths[index])).collect()
    }

    pub fn stems(&self, entries: &[usize]) -> Vec<&str> {
        entries.iter().map(|&index| stem(&self.paths[index])).collect()
    }

    /// Unpacks an entry into `output`. An entry may understate its size, so what it gives is counted too.
    pub fn unpack(&mut self, index: usize, output: &mut impl std::io::Write) -> Result<(), InputError> {
        let too_large = || ReadProblem::UnpacksTooLarge { megabytes: MAX_DATA_BYTES >> 20 };
        let entry = self.zip.by_index(index).map_err(damaged("zip"))?;
        require(entry.size() <= self.allowance, too_large())?;
        let size = std::io::copy(&mut entry.take(self.allowance + 1), output).map_err(damaged("zip"))?;
        require(size <= self.allowance, too_large())?;
        self.allowance -= size;
        Ok(())
    }

    pub fn read(&mut self, index: usize) -> Result<Vec<u8>, InputError> {
        let mut bytes = vec![];
        self.unpack(index, &mut bytes).map(|()| bytes)
    }

    pub fn read_with_companions(&mut self, index: usize) -> Result<Unpacked, InputError> {
        let (path, mut companions) = (self.paths[index].clone(), vec![]);
        let (base, extension) = path.rsplit_once('.').unwrap_or_default();
        for &extension in crate::companions(extension) {
            let name = format!("{base}.{extension}");
            if let Some(index) = self.paths.iter().position(|path| path.eq_ignore_ascii_case(&name)) {
                companions.push((extension.into(), self.read(index)?));
            }
        }
        Ok((self.read(index)?, companions))
    }
}
