//! Splits text into rows of cells, and finds its delimiter and its header.

use crate::dates::is_date;
use crate::numbers::is_number;
use csv::StringRecord;

/// How far down the header may be.
const MAX_TITLE_ROWS: usize = 50;

/// Whether a row names the columns that a kind of table needs.
pub(crate) type IsHeader<'a> = &'a dyn Fn(&[&str]) -> bool;

/// The rows that aren't empty, one at a time.
pub(crate) struct Rows<'a> {
    text: &'a str,
    reader: csv::Reader<&'a [u8]>,
    record: StringRecord,
    pub delimiter: u8,
    /// Where the present row starts, in bytes and in lines from 1.
    start: usize,
    pub line: usize,
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, delimiter: u8) -> Self {
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(text.as_bytes());
        Self { text, reader, record: StringRecord::new(), delimiter, start: 0, line: 1 }
    }

    /// Moves to the next row, if there is one.
    pub fn advance(&mut self) -> bool {
        while self.reader.read_record(&mut self.record).unwrap_or(false) {
            // The reader puts a record at the end of the one before it, ahead of any blank lines.
            let (bytes, end) =
                (self.text.as_bytes(), self.record.position().map_or(0, |at| at.byte() as usize));
            let start = end + bytes[end..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
            let ends_line =
                |&k: &usize| bytes[k] == b'\n' || bytes[k] == b'\r' && bytes.get(k + 1) != Some(&b'\n');
            self.line += (self.start..start).filter(ends_line).count();
            self.start = start;
            if self.cells().any(|cell| !cell.is_empty()) {
                return true;
            }
        }
        false
    }

    /// The present row's cells. A run of spaces is one delimiter.
    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        let spaced = self.delimiter == b' ';
        (0..self.record.len()).map(|k| self.record[k].trim()).filter(move |cell| !(spaced && cell.is_empty()))
    }

    /// The present row's cells, less a `#` that marks it as the header.
    pub fn headers(&self) -> Vec<&str> {
        self.cells().skip_while(|&cell| self.delimiter == b' ' && cell == "#").collect()
    }

    /// Whether a cell of this row runs over several lines because its quote is never properly closed.
    pub fn has_open_quote(&self) -> bool {
        if !self.record.as_slice().contains(['\n', '\r']) {
            return false;
        }
        let written = self.text.get(self.start..self.reader.position().byte() as usize).unwrap_or_default();
        let mut rest = written;
        self.record.iter().filter(|cell| cell.contains(['\n', '\r'])).any(|cell| {
            let quoted = format!("\"{}\"", cell.trim_end_matches(' ').replace('"', "\"\""));
            let padded = format!("\"{}\"", cell.replace('"', "\"\""));
            let after = rest.split_once(&padded).or_else(|| rest.split_once(&quoted));
            after.map(|(_, after)| rest = after).is_none()
        })
    }
}

/// A row that may be the header. The least is the likeliest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    rank: u8,
    line: usize,
    delimiter: usize,
}

/// The usual number of cells in the first rows, and the likeliest header among them.
fn survey(text: &str, delimiter: u8, is_header: IsHeader) -> (usize, Option<(u8, usize)>) {
    let (mut rows, mut found) = (Rows::new(text, delimiter), vec![]);
    while found.len() < 2 * MAX_TITLE_ROWS && rows.advance() {
        let cells = rows.headers();
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let filled = || cells.iter().filter(|cell| !cell.is_empty());
        let has_words = filled().any(|cell| !is_number(cell) && !is_date(cell));
        found.push((rows.line, width, filled().count() > 1, is_header(&cells), has_words));
    }
    let widths = || found.iter().map(|row| row.1);
    let usual =
        widths().max_by_key(|&width| (widths().filter(|&other| other == width).count(), width)).unwrap_or(0);
    let ranked = found.iter().take(MAX_TITLE_ROWS).filter_map(|&(line, width, several, named, has_words)| {
        let rank = match (named, several, width >= usual) {
            (true, true, true) => 0,
            (true, true, false) => 1,
            (false, true, true) if has_words && usual > 1 => 2,
            (true, false, true) => 3,
            _ => return None,
        };
        Some((rank, line))
    });
    (usual, ranked.min())
}

/// The rows, at the header. That is the first row that `is_header` and is as wide as most; failing that, the
/// first that `is_header`; and failing that, the first that has words and is as wide as most.
pub(crate) fn at_header<'a>(text: &'a str, is_header: IsHeader) -> Option<Rows<'a>> {
    const DELIMITERS: [u8; 5] = *b",;\t| ";
    let surveys = DELIMITERS.map(|delimiter| survey(text, delimiter, is_header));
    // Titles and names have spaces too, so a space is the delimiter only where nothing else splits a header.
    let has_columns =
        surveys[..4].iter().any(|&(usual, best)| best.is_some_and(|(rank, _)| usual > 1 && rank < 3));
    let candidates = surveys.iter().take(if has_columns { 4 } else { 5 }).enumerate();
    let best = candidates
        .filter_map(|(delimiter, (_, best))| best.map(|(rank, line)| Candidate { rank, line, delimiter }))
        .min()?;
    let mut rows = Rows::new(text, DELIMITERS[best.delimiter]);
    while rows.advance() && rows.line < best.line {}
    Some(rows)
}
