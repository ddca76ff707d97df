//! GeoTIFF with one band. Only the strips or tiles that the window needs are unpacked.

use super::crop::MAX_READ;
use super::{Crop, Header, Request};
use crate::Input;
use crate::crs::Crs;
use crate::messages::{ReadProblem, damaged};
use epifield_message::{InputError, require};
use std::io::Cursor;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

/// The keys of the GeoTIFF standard that are used here.
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const PROJECTED_CODE: u16 = 3072;
const USER_DEFINED: u16 = 32767;
const GDAL_METADATA: u16 = 42112;

fn geo_key(tiff: &mut Tiff, key: u16) -> Option<u16> {
    let directory = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).ok()?;
    directory.chunks_exact(4).skip(1).find(|entry| entry[..2] == [key, 0]).map(|entry| entry[3])
}

fn crs(tiff: &mut Tiff) -> Result<Option<Crs>, InputError> {
    let citation = tiff.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default();
    let first = |text: &str| String::from(text.split('|').next().unwrap_or_default());
    match (geo_key(tiff, PROJECTED_CODE).filter(|&code| code != USER_DEFINED), citation.find("PROJCS[")) {
        (Some(code), _) => Crs::from_code(code.into()),
        (None, Some(start)) => Crs::from_text(first(&citation[start..]).as_bytes()),
        _ if geo_key(tiff, MODEL_TYPE) == Some(1) => {
            Err(InputError::new("", ReadProblem::UnknownProjection { name: first(&citation) }))
        }
        _ => Ok(None),
    }
}

/// The north-west corner, or the south-west one if the height of a row is positive; and a cell's size.
fn placement(tiff: &mut Tiff) -> Result<[f64; 4], InputError> {
    let [tie, scale, matrix] = [Tag::ModelTiepointTag, Tag::ModelPixelScaleTag, Tag::ModelTransformationTag]
        .map(|tag| tiff.get_tag_f64_vec(tag).unwrap_or_default());
    let [x, y, dx, dy] = match (&tie[..], &scale[..], &matrix[..]) {
        (&[column, row, _, x, y, ..], &[dx, dy, ..], _) => [x - column * dx, y + row * dy, dx, -dy],
        (.., &[dx, 0.0, _, x, 0.0, dy, _, y, ..]) => [x, y, dx, dy],
        _ => return Err(InputError::new("", ReadProblem::NotPlaced)),
    };
    // In a raster of points, the position is that of the first cell's middle.
    let shift = if geo_key(tiff, RASTER_TYPE) == Some(2) { 0.5 } else { 0.0 };
    Ok([x - shift * dx, y - shift * dy, dx, dy])
}

fn visit(chunk: DecodingResult, mut visit: impl FnMut(usize, f64)) {
    macro_rules! each {
        ($($kind:ident)*) => {
            match chunk {
                $(DecodingResult::$kind(cells) => cells.into_iter().enumerate().for_each(|(k, cell)| visit(k, cell as f64)),)*
                DecodingResult::F64(cells) => cells.into_iter().enumerate().for_each(|(k, cell)| visit(k, cell)),
                DecodingResult::F16(cells) => cells.into_iter().enumerate().for_each(|(k, cell)| visit(k, cell.into())),
            }
        };
    }
    each!(U8 U16 U32 U64 I8 I16 I32 I64 F32);
}

pub(super) fn read(input: Input, request: &Request) -> Result<Crop, InputError> {
    let mut tiff = Decoder::new(Cursor::new(input.bytes)).map_err(damaged("GeoTIFF"))?;
    let bands = tiff.get_tag_u32(Tag::SamplesPerPixel).unwrap_or(1);
    require(bands == 1, ReadProblem::Bands { count: bands })?;
    require(tiff.get_tag_u32(Tag::PhotometricInterpretation).ok() != Some(0), ReadProblem::Picture)?;
    require(matches!(tiff.colortype(), Ok(tiff::ColorType::Gray(8 | 16 | 32 | 64))), ReadProblem::Picture)?;
    let [width, height] =
        <[u32; 2]>::from(tiff.dimensions().map_err(damaged("GeoTIFF"))?).map(|size| size as usize);
    let [x, y, dx, dy] = placement(&mut tiff)?;
    let last = y + dy * height as f64;
    let header = Header {
        width,
        height,
        bounds: [x, y.min(last), x + dx * width as f64, y.max(last)],
        crs: crs(&mut tiff),
    };
    let mut crop = Crop::new(header, request)?;

    let no_data: Option<f64> =
        tiff.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse().ok());
    let metadata = tiff.get_tag_ascii_string(Tag::from_u16_exhaustive(GDAL_METADATA)).unwrap_or_default();
    let item = |role: &str| {
        metadata.split_once(&format!("role=\"{role}\">"))?.1.split('<').next()?.parse::<f64>().ok()
    };
    let (scale, offset) = (item("scale").unwrap_or(1.0), item("offset").unwrap_or(0.0));
    let sizes =
        tiff.get_tag_u64_vec(Tag::TileByteCounts).or_else(|_| tiff.get_tag_u64_vec(Tag::StripByteCounts));
    let sizes = sizes.map_err(damaged("GeoTIFF"))?;
    let [chunk_width, chunk_height] =
        <[u32; 2]>::from(tiff.chunk_dimensions()).map(|size| size.max(1) as usize);
    let (across, chunk_height) = (width.div_ceil(chunk_width), chunk_height.min(height));
    let corner = |chunk: usize| (chunk % across * chunk_width, (chunk / across).saturating_mul(chunk_height));
    let from_north = |row: usize| if dy < 0.0 { row } else { (height - 1).saturating_sub(row) };
    // A chunk with no bytes has no data.
    let is_wanted = |&chunk: &usize| {
        let (left, top) = corner(chunk);
        let [a, b] = [top, top.saturating_add(chunk_height - 1)].map(from_north);
        sizes[chunk] > 0
            && top < height
            && crop.wants(left..left.saturating_add(chunk_width), a.min(b)..a.max(b).saturating_add(1))
    };
    let chunks: Vec<usize> = (0..sizes.len()).filter(is_wanted).collect();
    let cells = (chunks.len() as u64).saturating_mul(chunk_width as u64 * chunk_height as u64);
    require(cells <= MAX_READ, ReadProblem::TooManyCells { limit: MAX_READ })?;
    for chunk in chunks {
        let (cells, (left, top)) =
            (tiff.read_chunk(chunk as u32).map_err(damaged("GeoTIFF"))?, corner(chunk));
        let (stride, is_single) = (
            tiff.chunk_data_dimensions(chunk as u32).0.max(1) as usize,
            matches!(cells, DecodingResult::F32(_)),
        );
        let no_data = no_data.map(|value| if is_single { f64::from(value as f32) } else { value });
        visit(cells, |k, value| {
            if Some(value) != no_data {
                crop.add(left + k % stride, from_north(top + k / stride), scale * value + offset);
            }
        });
    }
    Ok(crop)
}
