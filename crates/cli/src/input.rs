//! The arguments that say which scenario to run.

use crate::failure::{Failure, Result};
use epifield_scenario::{Run, Scenario};
use epifield_session::{Edit, Session, is_checkpoint};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_ROWS: f64 = 1e7;
const MAX_FILE_BYTES: u64 = 256 << 20;
const MAX_IMAGE_BYTES: usize = 4 * 4096 * 4096;

#[derive(clap::Args)]
pub struct Source {
    /// A scenario file, or a preset's name
    scenario: PathBuf,
    /// Start a parameter at another value; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, f64)>,
    /// The seed of the noise
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

pub fn number(text: &str) -> std::result::Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("`{text}` is not a number; write it like 0.7 or 1e-3"))
}

pub fn positive(text: &str) -> std::result::Result<f64, String> {
    number(text).and_then(|value| if value > 0.0 { Ok(value) } else { Err("it must be above 0".into()) })
}

fn assignment(text: &str) -> std::result::Result<(String, f64), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, like beta=0.5")?;
    Ok((name.trim().into(), number(value)?))
}

/// Reads no more than it takes to tell that a file is too large.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = vec![];
    let read = File::open(path).and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| Failure::input(format!("can't read {}: {error}", path.display())))
}

/// A PNG's width and height, and its brightness at one byte a pixel. Transparent ground is black.
fn grey(bytes: &[u8]) -> std::result::Result<(u32, u32, Vec<u8>), png::DecodingError> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let size = reader.output_buffer_size().filter(|&size| size <= MAX_IMAGE_BYTES);
    let mut pixels = vec![0; size.ok_or(png::DecodingError::LimitsExceeded)?];
    let frame = reader.next_frame(&mut pixels)?;
    let brightness = |pixel: &[u8]| {
        let (colour, alpha) = if pixel.len().is_multiple_of(2) {
            (&pixel[..pixel.len() - 1], pixel[pixel.len() - 1])
        } else {
            (pixel, 255)
        };
        // Rec. 709's weights.
        let luma: f64 =
            colour.iter().cycle().zip([0.2126, 0.7152, 0.0722]).map(|(&c, w)| w * f64::from(c)).sum();
        (luma * f64::from(alpha) / 255.0).round() as u8
    };
    Ok((
        frame.width,
        frame.height,
        pixels[..frame.buffer_size()].chunks(frame.color_type.samples()).map(brightness).collect(),
    ))
}

/// A scenario file, with the files that it names put into it.
fn load(path: &Path) -> Result<Scenario> {
    let mut scenario = Scenario::parse(read(path)?)?;
    for need in scenario.needs() {
        let file = path.parent().unwrap_or(Path::new("")).join(&need.path);
        // A device or a pipe might never end.
        if file.exists() && !file.is_file() {
            return Err(Failure::input(format!("can't read {}: it is not an ordinary file", file.display())));
        }
        let bytes = read(&file)?;
        if need.image {
            let (width, height, grey) = grey(&bytes).map_err(|error| {
                Failure::input(format!("can't read {} as a PNG: {error}", file.display()))
            })?;
            scenario.inline_image(&need.path, width, height, &grey)?;
        } else {
            scenario.inline(&need.path, &bytes)?;
        }
    }
    Ok(scenario)
}

impl Source {
    /// As [`Self::start`], but it also resumes a checkpoint.
    pub fn open(&self) -> Result<Session> {
        let file = Some(&self.scenario).filter(|path| path.is_file()).map(|path| read(path)).transpose()?;
        let Some(checkpoint) = file.filter(|bytes| is_checkpoint(bytes)) else {
            return Ok(Session::of(self.start()?)?);
        };
        if self.seed.is_some() {
            return Err(Failure::input(
                "--seed can't change the noise of a checkpoint; run its scenario instead",
            ));
        }
        let mut session = Session::open(&checkpoint)?;
        for (name, value) in self.set.iter().cloned() {
            session.edit(Edit::Set { name, value, continues: false })?;
        }
        Ok(session)
    }

    /// The scenario at t = 0, with the settings applied.
    pub fn start(&self) -> Result<Run> {
        let name = self
            .scenario
            .to_str()
            .filter(|name| !name.contains(['/', '\\', '.']) && !self.scenario.is_file());
        let mut scenario = match name {
            Some(name) => Scenario::preset(name)?,
            None => load(&self.scenario)?,
        };
        if let Some(seed) = self.seed {
            scenario.set_seed(seed);
        }
        let mut run = Run::new(&scenario)?;
        run.notices().iter().for_each(|notice| eprintln!("note: {notice}"));
        for (name, value) in &self.set {
            run.set(name, *value)?;
        }
        Ok(run)
    }
}

/// 0, the multiples of `every`, and `end`. By default there are a hundred intervals.
pub fn output_times(every: Option<f64>, end: f64) -> Result<Vec<f64>> {
    let every = every.unwrap_or(end / 100.0);
    if end / every > MAX_ROWS {
        return Err(Failure::input(format!(
            "--every {every} would write more than {MAX_ROWS} rows; use a longer one"
        )));
    }
    // 3 * 0.1 should read 0.3.
    let tidy = |time: f64| format!("{time:.14e}").parse().unwrap_or(time);
    let multiples = (0..).map(|k| tidy(f64::from(k) * every));
    Ok(multiples.take_while(|&time| time < end * (1.0 - 1e-12)).chain([end]).collect())
}
