//! Numbers in a table, with a decimal point or a decimal comma, and with or without thousands separators.

use crate::messages::{TableNote, TableProblem};
use crate::table::Table;
use epifield_message::{InputError, Message};

const MARKS: [char; 2] = ['.', ','];

/// How spreadsheets and statistics offices write a gap.
pub(crate) fn is_blank(cell: &str) -> bool {
    const BLANKS: [&str; 15] =
        ["", "-", "–", "—", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", ".", "..", "...", ":"];
    BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// Whether a count is withheld, as in `<5` or `*`.
pub(crate) fn is_suppressed(cell: &str) -> bool {
    const WORDS: [&str; 9] = ["x", "c", "s", "[x]", "[c]", "(x)", "(s)", "suppressed", "unreliable"];
    let bound = cell.trim_start_matches(['<', '≤', '=', ' ']);
    (cell.starts_with(['<', '≤']) && is_number(bound))
        || (!cell.is_empty() && cell.bytes().all(|byte| byte == b'*'))
        || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether `cell` is a number with either decimal mark.
pub(crate) fn is_number(cell: &str) -> bool {
    MARKS.iter().any(|&mark| parse(cell, mark, true).is_some())
}

/// `cell`, if it is a number with this decimal `mark`.
fn parse(cell: &str, mark: char, grouped: bool) -> Option<f64> {
    if cell
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'-' || char::from(byte) == '.' && mark == '.')
    {
        return cell.parse().ok().filter(|number: &f64| number.is_finite());
    }
    let cell = cell.trim_start_matches('\'').trim_end_matches('°').replace(['−', '–'], "-");
    let (whole, fraction) = cell.split_once(mark).unwrap_or((&cell, ""));
    let groups: Vec<&str> =
        whole.split(['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
    if let [first, middle @ .., last] = &groups[..] {
        // Groups of two are the Indian style: 12,34,567.
        let first = first.trim_start_matches(['-', '+']);
        let regular =
            middle.iter().all(|group| group.len() == 3) || middle.iter().all(|group| group.len() == 2);
        if !(grouped
            && regular
            && last.len() == 3
            && (1..=3).contains(&first.len())
            && !first.starts_with('0'))
        {
            return None;
        }
    }
    let point = if cell.contains(mark) { "." } else { "" };
    format!("{}{point}{fraction}", groups.concat()).parse().ok().filter(|number: &f64| number.is_finite())
}

impl Table {
    /// Whether most of a column's filled cells are numbers.
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        let filled = self.cells(column).filter(|cell| !is_blank(cell) && !is_suppressed(cell)).take(200);
        !self.headers[column].is_empty()
            && 2 * filled.clone().filter(|cell| is_number(cell)).count() > filled.count()
    }

    /// The decimal mark of the first cell in a column that can be read in only one way.
    fn mark(&self, (column, grouped): (usize, bool)) -> Option<char> {
        self.cells(column).find_map(|cell| match MARKS.map(|mark| parse(cell, mark, grouped)) {
            [Some(_), None] => Some('.'),
            [None, Some(_)] => Some(','),
            _ => None,
        })
    }

    /// The numbers in `columns`, each with whether it may have thousands separators. A blank or
    /// a suppressed count is `None`.
    pub(crate) fn numbers(&self, columns: &[(usize, bool)]) -> Result<Vec<Vec<Option<f64>>>, InputError> {
        let marks: Vec<Option<char>> = columns.iter().map(|&column| self.mark(column)).collect();
        let usual = marks.iter().flatten().next().copied().or(self.usual_mark);
        let read = |(&(column, grouped), mark): (&(usize, bool), &Option<char>)| {
            let number = |(row, cell): (usize, &str)| {
                let [with_point, with_comma] = MARKS.map(|mark| parse(cell, mark, grouped));
                let cause = match (self.given_mark.or(*mark).or(usual), with_point, with_comma) {
                    (_, None, None) if is_blank(cell) || is_suppressed(cell) => return Ok(None),
                    (Some('.'), Some(number), _) | (Some(','), _, Some(number)) => return Ok(Some(number)),
                    (None, Some(a), Some(b)) if a == b => return Ok(Some(a)),
                    (None, Some(a), Some(b)) => TableProblem::AmbiguousNumber { cell: cell.into(), a, b },
                    (_, None, None) => TableProblem::NotANumber { cell: cell.into() },
                    _ => TableProblem::MixedMarks { cell: cell.into() },
                };
                Err(self.error(row, column, cause))
            };
            self.cells(column).enumerate().map(number).collect()
        };
        columns.iter().zip(&marks).map(read).collect()
    }

    /// Notes the suppressed counts in `columns`.
    pub(crate) fn note_suppressed(&self, columns: &[usize], notes: &mut Vec<Message>) {
        let mut found =
            columns.iter().flat_map(|&k| self.cells(k).filter(|c| is_suppressed(c)).map(move |c| (k, c)));
        if let Some((column, cell)) = found.next() {
            let (count, column, cell) = (1 + found.count(), self.headers[column].clone(), cell.into());
            notes.push(TableNote::Suppressed { count, cell, column }.into());
        }
    }
}
