//! Writes small files in the binary formats.

use std::io::{Cursor, Write};
use tiff::encoder::{TiffEncoder, colortype::Gray32Float};
use tiff::tags::Tag;

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(vec![]));
    for (name, bytes) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A `.shp` with a polygon for each list of rings.
pub fn shp(shapes: &[Vec<Vec<[f64; 2]>>]) -> Vec<u8> {
    let mut records = vec![];
    for (number, rings) in (1_u32..).zip(shapes) {
        let mut content = [&5_u32.to_le_bytes()[..], &[0; 32]].concat();
        let starts = (0..rings.len()).map(|k| rings[..k].concat().len());
        content.extend(
            [rings.len(), rings.concat().len()]
                .into_iter()
                .chain(starts)
                .flat_map(|n| (n as u32).to_le_bytes()),
        );
        content.extend(rings.concat().as_flattened().iter().flat_map(|x| x.to_le_bytes()));
        records.extend(
            [&number.to_be_bytes()[..], &(content.len() as u32 / 2).to_be_bytes(), &content].concat(),
        );
    }
    let length = (50 + records.len() as u32 / 2).to_be_bytes();
    [
        &9994_u32.to_be_bytes()[..],
        &[0; 20],
        &length,
        &1000_u32.to_le_bytes(),
        &5_u32.to_le_bytes(),
        &[0; 64],
        &records,
    ]
    .concat()
}

/// A `.dbf` with a text field `NAME` and a floating-point one `POP`. A name that starts with `*` is deleted.
pub fn dbf(records: &[(&[u8], f64)]) -> Vec<u8> {
    let mut bytes =
        [&[3, 0, 0, 0][..], &(records.len() as u32).to_le_bytes(), &[97, 0, 41, 0], &[0; 20]].concat();
    for (name, kind) in [(b"NAME", b'C'), (b"POP\0", b'F')] {
        bytes.extend([&name[..], &[0; 7], &[kind, 0, 0, 0, 0, 20], &[0; 15]].concat());
    }
    bytes.push(b'\r');
    for (name, people) in records {
        bytes.push(if name[0] == b'*' { b'*' } else { b' ' });
        bytes.extend(name.iter().chain(&[b' '; 20]).take(20).chain(format!("{people:20.11e}").as_bytes()));
    }
    bytes
}

/// A workbook. Each sheet is its name and its rows' XML. Style 1 is a date.
pub fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let each = |write: &dyn Fn(usize, &str) -> String| {
        sheets.iter().enumerate().map(|(k, (name, _))| write(k, name)).collect::<String>()
    };
    let listed = each(&|k, name| format!(r#"<sheet name="{name}" sheetId="{}" r:id="r{k}"/>"#, k + 1));
    let linked = each(&|k, _| {
        format!(r#"<Relationship Id="r{k}" Type="{KINDS}/worksheet" Target="worksheets/s{k}.xml"/>"#)
    });
    let mut files = vec![
        (
            "_rels/.rels".into(),
            format!(
                r#"<Relationships><Relationship Id="w" Type="{KINDS}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
            ),
        ),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{KINDS}"><sheets>{listed}</sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{linked}</Relationships>")),
        (
            "xl/styles.xml".into(),
            r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#.into(),
        ),
    ];
    for (k, (_, rows)) in sheets.iter().enumerate() {
        files.push((
            format!("xl/worksheets/s{k}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    zip(&files
        .iter()
        .map(|(name, text): &(String, String)| (name.as_str(), text.as_bytes()))
        .collect::<Vec<_>>())
}

/// A GeoTIFF in strips of two rows, in degrees or in the projection with `code`. -1 marks no data.
pub fn geotiff(
    cells: &[f32],
    width: usize,
    [west, south, east, north]: [f64; 4],
    code: Option<u16>,
) -> Vec<u8> {
    let (mut bytes, height) = (Cursor::new(vec![]), cells.len() / width);
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<Gray32Float>(width as u32, height as u32).unwrap();
    image.rows_per_strip(2).unwrap();
    let scale = [(east - west) / width as f64, (north - south) / height as f64, 0.0];
    let keys = code.map_or([1, 1, 0, 1, 2048, 0, 1, 4326], |code| [1, 1, 0, 1, 3072, 0, 1, code]);
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &scale[..]).unwrap();
    image.encoder().write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, west, north, 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::GeoKeyDirectoryTag, &keys[..]).unwrap();
    image.encoder().write_tag(Tag::GdalNodata, "-1").unwrap();
    image.write_data(cells).unwrap();
    bytes.into_inner()
}

/// A grey PNG of one pixel, with 16 bits.
pub fn png(level: u16) -> Vec<u8> {
    let mut bytes = vec![];
    let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
    encoder.set_depth(png::BitDepth::Sixteen);
    encoder.write_header().unwrap().write_image_data(&level.to_be_bytes()).unwrap();
    bytes
}
