//! Numbers in a table, with a decimal point or a decimal comma, and with or without thousands separators.

use crate::messages::TableProblem;
use crate::table::Table;
use epifield_message::InputError;

const MARKS: [char; 2] = ['.', ','];

/// How spreadsheets and statistics programs write a gap.
fn is_blank(cell: &str) -> bool {
    ["", "-", "–", "na", "n/a", "#n/a", "nan", "null"].iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// `cell`, if it is a number with this decimal `mark`.
fn parse(cell: &str, mark: char, grouped: bool) -> Option<f64> {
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
    pub fn is_numeric(&self, column: usize) -> bool {
        let filled = self.cells(column).filter(|cell| !is_blank(cell)).take(200);
        let numbers =
            filled.clone().filter(|cell| MARKS.iter().any(|&mark| parse(cell, mark, true).is_some()));
        !self.headers[column].is_empty() && 2 * numbers.count() > filled.count()
    }

    /// The decimal mark of the first cell in a column that can be read in only one way.
    fn mark(&self, (column, grouped): (usize, bool)) -> Option<char> {
        self.cells(column).find_map(|cell| match MARKS.map(|mark| parse(cell, mark, grouped)) {
            [Some(_), None] => Some('.'),
            [None, Some(_)] => Some(','),
            _ => None,
        })
    }

    /// The numbers in `columns`, each with whether it may have thousands separators. A blank is `None`.
    pub fn numbers(&self, columns: &[(usize, bool)]) -> Result<Vec<Vec<Option<f64>>>, InputError> {
        let marks: Vec<Option<char>> = columns.iter().map(|&column| self.mark(column)).collect();
        let usual = marks.iter().flatten().next().copied().or(self.usual_mark);
        let read = |(&(column, grouped), mark): (&(usize, bool), &Option<char>)| {
            let number = |(row, cell): (usize, &str)| {
                let [with_point, with_comma] = MARKS.map(|mark| parse(cell, mark, grouped));
                let cause = match (mark.or(usual), with_point, with_comma) {
                    _ if is_blank(cell) => return Ok(None),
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
}
