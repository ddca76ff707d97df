//! Rewrites a binary Gmsh mesh as an ASCII one, with only what [`super::gmsh`] reads.

use crate::messages::GmshProblem;
use epifield_message::{InputError, require};
use std::fmt::Write;

type Result<T = ()> = std::result::Result<T, InputError>;

struct Converter<'a> {
    rest: &'a [u8],
    big_endian: bool,
    /// The bytes in a count.
    size: usize,
    text: String,
}

fn cut_short() -> InputError {
    InputError::new("", GmshProblem::CutShort)
}

impl<'a> Converter<'a> {
    fn line(&mut self) -> Result<&'a str> {
        let end = self.rest.iter().position(|&byte| byte == b'\n').unwrap_or(self.rest.len());
        let line = self.rest.split_off(..(end + 1).min(self.rest.len())).filter(|line| !line.is_empty());
        Ok(str::from_utf8(line.ok_or_else(cut_short)?).unwrap_or_default().trim())
    }

    fn bits(&mut self, size: usize) -> Result<u64> {
        let bytes = self.rest.split_off(..size).ok_or_else(cut_short)?;
        let byte = |k: usize| u64::from(bytes[if self.big_endian { k } else { size - 1 - k }]);
        Ok((0..size).fold(0, |bits, k| bits << 8 | byte(k)))
    }

    /// Copies numbers: `i` for an integer, `n` for a count and `x` for a coordinate. It returns the last.
    fn copy(&mut self, kinds: &str) -> Result<u64> {
        let mut bits = 0;
        for kind in kinds.chars() {
            bits = self.bits(if kind == 'i' {
                4
            } else if kind == 'n' {
                self.size
            } else {
                8
            })?;
            // Writing to a string can't fail.
            let _ = match kind {
                'i' => write!(self.text, "{} ", bits as i32),
                'n' => write!(self.text, "{bits} "),
                _ => write!(self.text, "{:?} ", f64::from_bits(bits)),
            };
        }
        Ok(bits)
    }

    /// Copies `count` lines of numbers.
    fn lines(&mut self, count: u64, kinds: &str) -> Result {
        (0..count).try_for_each(|_| self.copy(kinds).map(|_| self.text.push('\n')))
    }

    /// Copies a count and that many integers.
    fn list(&mut self) -> Result {
        (0..self.copy("n")?).try_for_each(|_| self.copy("i").map(drop))
    }

    /// Copies a line of single numbers, and returns them.
    fn header<const N: usize>(&mut self, kinds: [&str; N]) -> Result<[u64; N]> {
        let mut numbers = [0; N];
        for (number, kind) in numbers.iter_mut().zip(kinds) {
            *number = self.copy(kind)?;
        }
        self.text.push('\n');
        Ok(numbers)
    }

    fn entities(&mut self, partitioned: bool) -> Result {
        if partitioned {
            self.header(["n"])?;
            let [ghosts] = self.header(["n"])?;
            self.lines(ghosts, "ii")?;
        }
        for (dimension, count) in self.header(["n"; 4])?.into_iter().enumerate() {
            for _ in 0..count {
                self.copy("i")?;
                if partitioned {
                    self.copy("ii")?;
                    self.list()?;
                }
                self.copy(if dimension == 0 { "xxx" } else { "xxxxxx" })?;
                (0..if dimension == 0 { 1 } else { 2 }).try_for_each(|_| self.list())?;
                self.text.push('\n');
            }
        }
        Ok(())
    }

    fn nodes(&mut self) -> Result {
        for _ in 0..self.header(["n"; 4])?[0] {
            let [dimension, _, parametric, count] = self.header(["i", "i", "i", "n"])?;
            self.lines(count, "n")?;
            self.lines(count, &"x".repeat(3 + if parametric == 0 { 0 } else { dimension.min(3) as usize }))?;
        }
        Ok(())
    }

    fn elements(&mut self) -> Result {
        for _ in 0..self.header(["n"; 4])?[0] {
            let [_, _, kind, count] = self.header(["i", "i", "i", "n"])?;
            self.lines(count, &"n".repeat(1 + corners(kind)?))?;
        }
        Ok(())
    }

    /// In format 2.2, a section's count is text.
    fn written_count(&mut self) -> Result<u64> {
        let word = self.line()?;
        self.text += &format!("{word}\n");
        word.parse().map_err(|_| InputError::new("", GmshProblem::WrongNumber { word: word.into() }))
    }

    fn old_elements(&mut self) -> Result {
        let mut left = self.written_count()?;
        while left > 0 {
            let (kind, count, tags) = (self.bits(4)?, self.bits(4)?, self.bits(4)?);
            for _ in 0..count {
                self.copy("i")?;
                self.text += &format!("{kind} {tags} ");
                (0..tags + corners(kind)? as u64).try_for_each(|_| self.copy("i").map(drop))?;
                self.text.push('\n');
            }
            left = left.saturating_sub(count);
        }
        Ok(())
    }

    fn section(&mut self, name: &str, old: bool) -> Result {
        self.text += &format!("{name}\n");
        match (name, old) {
            ("$Entities", false) => self.entities(false)?,
            ("$PartitionedEntities", false) => self.entities(true)?,
            ("$Nodes", false) => self.nodes()?,
            ("$Elements", false) => self.elements()?,
            ("$Nodes", true) => self.written_count().and_then(|count| self.lines(count, "ixxx"))?,
            ("$Elements", true) => self.old_elements()?,
            ("$Periodic", false) => drop(self.header(["n"])?),
            ("$Periodic", true) => drop(self.written_count()?),
            _ => {}
        }
        let end = name.replacen('$', "$End", 1);
        loop {
            let line = self.line()?;
            if line == end || name == "$PhysicalNames" {
                self.text += &format!("{line}\n");
            }
            if line == end {
                return Ok(());
            }
        }
    }
}

/// The nodes of a point, a line or a triangle.
fn corners(kind: u64) -> Result<usize> {
    match kind {
        15 => Ok(1),
        1 | 2 => Ok(kind as usize + 1),
        _ => Err(InputError::new("", super::gmsh::unsupported(kind as usize))),
    }
}

/// The mesh as text, if it is binary.
pub(super) fn to_ascii(bytes: &[u8]) -> Result<Option<String>> {
    let mut converter = Converter { rest: bytes, big_endian: false, size: 8, text: String::new() };
    let is_gmsh = converter.line() == Ok("$MeshFormat");
    let format: Vec<&str> = converter.line().unwrap_or_default().split_whitespace().collect();
    let (true, &[version, "1", size]) = (is_gmsh, &format[..]) else { return Ok(None) };
    let old = version.starts_with('2');
    require(old || version == "4.1", GmshProblem::Version { version: version.parse().unwrap_or(0.0) })?;
    converter.size = if size == "4" { 4 } else { 8 };
    converter.big_endian = converter.bits(4)? != 1;
    converter.text = format!("$MeshFormat\n{version} 0 8\n$EndMeshFormat\n");
    while let Ok(name) = converter.line() {
        if name.starts_with('$') && !name.starts_with("$End") {
            converter.section(name, old)?;
        }
    }
    Ok(Some(converter.text))
}
