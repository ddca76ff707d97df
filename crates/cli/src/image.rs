//! Reads the images that a scenario names.

const MAX_BYTES: usize = 4 * 4096 * 4096;

/// A PNG's width and height, and its brightness at one byte a pixel. Transparent ground is black.
pub fn grey(bytes: &[u8]) -> Result<(u32, u32, Vec<u8>), png::DecodingError> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let size = reader.output_buffer_size().filter(|&size| size <= MAX_BYTES);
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
