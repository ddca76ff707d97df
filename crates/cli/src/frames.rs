//! The fields at one moment, as pictures and as arrays.

use crate::failure::Result;
use crate::output::Folder;
use epifield_scenario::Run;
use epifield_session::Session;
use std::collections::BTreeMap;
use std::io::Write;

const PIXELS: usize = 768;
/// What tells our files from others: a picture's comment, and a space that NumPy's own headers lack.
const PNG_MARK: &[u8] = b"tEXtComment\0t = ";
const NPY_MARK: &[u8] = b", ), }";

/// Refuses now, and not after the run, if the final pictures would replace files that aren't results.
pub fn claim_pictures(folder: &Folder, run: &Run) -> Result {
    run.compartments().try_for_each(|name| folder.claim(&format!("{name}.png"), PNG_MARK))
}

/// Writes each map as `NAME{suffix}.png`, with its colour range in the file's `Comment`.
pub fn pictures(folder: &Folder, session: &mut Session, suffix: &str) -> Result {
    let time = session.run().time();
    // A view may show a compartment twice.
    let pictures: BTreeMap<_, _> = session
        .pictures(PIXELS)
        .into_iter()
        .map(|(name, range, image)| (format!("{name}{suffix}.png"), (range, image)))
        .collect();
    pictures.iter().try_for_each(|(name, ([low, high], image))| {
        folder.claim(name, PNG_MARK)?;
        folder.write(name, |file| {
            let mut encoder = png::Encoder::new(file, image.size[0] as u32, image.size[1] as u32);
            encoder.set_color(png::ColorType::Rgba);
            encoder.add_text_chunk("Comment".into(), format!("t = {time}; colours from {low} to {high}"))?;
            Ok(encoder.write_header()?.write_image_data(image.pixels.as_flattened())?)
        })
    })
}

/// Writes each compartment as `NAME{suffix}.npy`, indexed `[z][y][x]` on a grid and by node on a mesh.
pub fn arrays(folder: &Folder, run: &Run, suffix: &str) -> Result {
    let shape: String = run.shape().iter().rev().map(|nodes| format!("{nodes}, ")).collect();
    run.compartments().zip(run.fields()).try_for_each(|(name, field)| {
        // Version 1.0 of the format. The header is padded so that the data starts at byte 128.
        let header =
            format!("{:117}\n", format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}"));
        let name = format!("{name}{suffix}.npy");
        folder.claim(&name, NPY_MARK)?;
        folder.write(&name, |file| {
            file.write_all(
                &[&b"\x93NUMPY\x01\x00"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes()]
                    .concat(),
            )?;
            field.iter().try_for_each(|value| file.write_all(&value.to_le_bytes()))
        })
    })
}
