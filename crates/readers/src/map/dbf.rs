//! A shapefile's table of properties, in dBASE's format.
//!
//! The `dbase` crate reads a floating-point field in single precision, which changes a large population, and
//! skips a deleted record, which gives every later shape its neighbour's properties.

use crate::messages::ReadProblem;
use encoding_rs::Encoding;
use epifield_message::InputError;
use epifield_tables::text::decode_or_windows_1252;
use serde_json::{Map, Value};

pub(super) struct Dbf<'a> {
    /// The name, the type and the width of each.
    fields: Vec<(String, u8, usize)>,
    pub records: std::slice::ChunksExact<'a, u8>,
    encoding: Option<&'static Encoding>,
}

/// The encoding that a `.cpg` file names, such as `UTF-8`, `1251` or `88591`.
fn named_encoding(cpg: &[u8]) -> Option<&'static Encoding> {
    let label = str::from_utf8(cpg).ok()?.trim().trim_start_matches("ANSI ");
    let label = match label {
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        _ if label.starts_with("8859") => format!("iso{label}"),
        _ if label.parse::<u32>().is_ok() => format!("windows-{label}"),
        _ => label.into(),
    };
    Encoding::for_label(label.as_bytes())
}

impl<'a> Dbf<'a> {
    pub fn new(bytes: &'a [u8], cpg: Option<&[u8]>) -> Result<Self, InputError> {
        let read = || {
            let number = |at: usize, size: usize| {
                Some(bytes.get(at..at + size)?.iter().rfold(0, |high, &low| high << 8 | usize::from(low)))
            };
            let (count, start, width) = (number(4, 4)?, number(8, 2)?, number(10, 2)?);
            let records = bytes.get(start..)?.get(..count.checked_mul(width)?)?.chunks_exact(width.max(1));
            let mut dbf = Self { fields: vec![], records, encoding: cpg.and_then(named_encoding) };
            for field in bytes.get(32..start)?.chunks_exact(32).take_while(|field| field[0] != b'\r') {
                dbf.fields.push((dbf.text(&field[..11]), field[11], field[16].max(1).into()));
            }
            (dbf.fields.iter().map(|field| field.2).sum::<usize>() < width).then_some(dbf)
        };
        read().ok_or_else(|| InputError::new("", ReadProblem::DamagedDbf))
    }

    fn text(&self, bytes: &[u8]) -> String {
        let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii();
        self.encoding
            .map_or_else(|| decode_or_windows_1252(bytes), |encoding| encoding.decode(bytes).0.into())
    }

    /// A record's properties, unless it is deleted.
    pub fn properties(&self, record: &[u8]) -> Option<Map<String, Value>> {
        let (&mark, mut rest) = record.split_first()?;
        let property = |(name, kind, width): &(String, u8, usize)| {
            let text = self.text(rest.split_off(..*width).unwrap_or_default());
            let value = match (kind, text.parse::<f64>()) {
                (b'N' | b'F', Ok(number)) if number.fract() == 0.0 && number.abs() < 9e15 => {
                    (number as i64).into()
                }
                (b'N' | b'F', Ok(number)) => number.into(),
                (b'C' | b'D' | b'L', _) => text.into(),
                _ => Value::Null,
            };
            (name.clone(), value)
        };
        (mark != b'*').then(|| self.fields.iter().map(property).collect())
    }
}
