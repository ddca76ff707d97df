//! Chooses the column that holds the counts of places or of districts, or asks.

use crate::messages::{TableNote, TableProblem};
use crate::names::{has_word, is_code, plain, words};
use crate::table::Table;
use crate::times::is_time;
use epifield_message::{InputError, Message};

const COUNTS: &str = "count population pop people inhabitants cases total value n";
const PEOPLE: &str = "population pop popestimate totpop poblacion popolazione populacao einwohner bevolkerung \
    inhabitants habitants habitantes residents people persons";
/// Words that mark a figure about a population, and not its size.
const DERIVED: &str = "density dens rank growth change rate percent pct share per";

fn is_population(header: &str) -> bool {
    has_word(header, PEOPLE) && !has_word(header, DERIVED) && !header.contains('%')
}

impl Table {
    /// The column that is named like a count, or else the only one with amounts. It is none of `taken`.
    pub(crate) fn count_column(&self, taken: &[usize]) -> Result<usize, InputError> {
        let numeric = self.columns().filter(|k| !taken.contains(k) && self.is_numeric(*k));
        let is_padded =
            |cell: &str| cell.len() > 1 && cell.starts_with('0') && cell.bytes().all(|b| b.is_ascii_digit());
        let (codes, amounts): (Vec<usize>, Vec<usize>) = numeric.partition(|&k| {
            let header = &self.headers[k];
            !is_population(header) && (is_code(header) || is_time(header) || self.cells(k).any(is_padded))
        });
        let among = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            amounts.iter().copied().filter(|&k| test(&self.headers[k])).collect()
        };
        let named = self.column(COUNTS).filter(|k| !taken.contains(k));
        let rivals = match named.map(|k| &self.headers[k]) {
            Some(header) if is_population(header) => among(&is_population),
            Some(header) if words(header).len() > 1 => among(&|other| plain(other) == plain(header)),
            Some(header) => among(&|other| other == header),
            None if among(&is_population).is_empty() => amounts.clone(),
            None => among(&is_population),
        };
        let cause = match (&rivals[..], named) {
            (&[column], _) | (&[], Some(column)) => return Ok(column),
            ([], None) if codes.is_empty() => TableProblem::NoCounts,
            ([], None) => TableProblem::OnlyCodes { names: self.names(&codes) },
            (several, _) => TableProblem::AmbiguousCounts { names: self.names(several) },
        };
        Err(InputError::new("", cause))
    }

    /// Says that rows which repeat a place are summed. It refuses to sum a population over time.
    pub(crate) fn check_repeats(
        &self,
        pairs: &[[usize; 2]],
        counts: usize,
        notes: &mut Vec<Message>,
    ) -> Result<(), InputError> {
        let differing = self.differing(pairs, &[counts]);
        let time = differing.iter().copied().find(|&k| is_time(&self.headers[k]));
        if let Some(time) = time.filter(|_| is_population(&self.headers[counts])) {
            let (column, value) = (self.headers[time].clone(), self.cell(self.len() - 1, time).into());
            return Err(InputError::new("", TableProblem::RepeatedOverTime { column, value }));
        }
        let (count, names) = (pairs.len(), self.names(&time.map_or(differing, |time| vec![time])));
        match (count, names.is_empty()) {
            (0, _) => {}
            (_, true) => notes.push(TableNote::Repeats { count }.into()),
            (_, false) => notes.push(TableNote::RepeatsDiffer { count, names }.into()),
        }
        Ok(())
    }
}
