//! A PNG's brightness.

use crate::messages::{ReadProblem, damaged};
use epifield_message::{InputError, require};

/// The most pixels in an image.
pub const MAX_PIXELS: u64 = 4096 * 4096;

/// A PNG's width and height, and its brightness in rows from the top. A pixel has one byte or, if the PNG has
/// 16 bits, two with the high one first. What is transparent is black.
pub fn grey(bytes: &[u8]) -> Result<(u32, u32, Vec<u8>), InputError> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged("PNG"))?;
    let (width, height) = reader.info().size();
    require(
        u64::from(width) * u64::from(height) <= MAX_PIXELS,
        ReadProblem::TooManyPixels { limit: MAX_PIXELS },
    )?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut pixels).map_err(damaged("PNG"))?;
    let (depth, white) = if frame.bit_depth == png::BitDepth::Sixteen { (2, 65535.0) } else { (1, 255.0) };
    let samples = frame.color_type.samples();
    let brightness = |pixel: &[u8]| {
        let sample = |k: usize| {
            pixel[k * depth..][..depth].iter().fold(0.0, |high, &low| 256.0 * high + f64::from(low))
        };
        let alpha = if samples.is_multiple_of(2) { sample(samples - 1) } else { white };
        // Rec. 709's weights.
        let luma: f64 = (0..)
            .zip([0.2126, 0.7152, 0.0722])
            .map(|(k, w)| w * sample(if samples < 3 { 0 } else { k }))
            .sum();
        ((luma * alpha / white).round() as u16).to_be_bytes().into_iter().skip(2 - depth)
    };
    Ok((
        frame.width,
        frame.height,
        pixels[..frame.buffer_size()].chunks(samples * depth).flat_map(brightness).collect(),
    ))
}
