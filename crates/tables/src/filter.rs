//! Keeps the rows or the features that a `where` asks for.

use crate::messages::{TableItems, TableNote, TableProblem};
use crate::names::without_zeros;
use epifield_message::{InputError, Message, advice, at_most};
use std::collections::{BTreeMap, BTreeSet};

/// Each row is compared with every value that ends in `*`.
const MAX_PREFIXES: usize = 100;
const MAX_CONDITIONS: usize = 32;
/// How many of a column's values are remembered, to suggest one.
const REMEMBERED: usize = 5000;

/// By column or property, the values of which it must have one.
pub type Filter = Vec<(String, Vec<String>)>;

#[derive(Default)]
struct Condition {
    /// In lower case, each with whether a cell has matched it.
    whole: BTreeMap<String, bool>,
    prefixes: BTreeMap<String, bool>,
    seen: BTreeSet<String>,
}

impl Condition {
    fn holds(&mut self, cell: &str) -> bool {
        let (cell, lower) = (cell.trim(), cell.trim().to_lowercase());
        if self.seen.len() < REMEMBERED && !self.seen.contains(cell) {
            self.seen.insert(cell.into());
        }
        let prefixes = self.prefixes.iter_mut().filter(|(prefix, _)| lower.starts_with(prefix.as_str()));
        let matches =
            self.whole.get_mut(without_zeros(&lower)).into_iter().chain(prefixes.map(|(_, met)| met));
        matches.map(|met| *met = true).count() > 0
    }

    fn was_met(&self, value: &str) -> bool {
        let lower = value.trim().to_lowercase();
        lower
            .strip_suffix('*')
            .map_or_else(|| self.whole[without_zeros(&lower)], |prefix| self.prefixes[prefix])
    }
}

/// Applies a filter, and remembers enough to say which of its values matched nothing.
pub struct Matcher<'a> {
    filter: &'a Filter,
    conditions: Vec<Condition>,
    kept: bool,
}

impl<'a> Matcher<'a> {
    /// Refuses a filter that would be slow.
    pub fn new(filter: &'a Filter) -> Result<Self, InputError> {
        at_most(MAX_CONDITIONS, filter.len(), TableItems::Conditions, "where")?;
        let mut conditions = vec![];
        for (_, values) in filter {
            let mut condition = Condition::default();
            for value in values.iter().map(|value| value.trim().to_lowercase()) {
                match value.strip_suffix('*') {
                    Some(prefix) => condition.prefixes.insert(prefix.into(), false),
                    None => condition.whole.insert(without_zeros(&value).into(), false),
                };
            }
            at_most(MAX_PREFIXES, condition.prefixes.len(), TableItems::Prefixes, "where")?;
            conditions.push(condition);
        }
        Ok(Self { filter, conditions, kept: false })
    }

    /// Whether to keep a row, given its cell for each condition in turn.
    pub fn keeps(&mut self, cells: impl Iterator<Item = impl AsRef<str>>) -> bool {
        let failed = self.conditions.iter_mut().zip(cells).map(|(c, cell)| c.holds(cell.as_ref()));
        let keeps = failed.filter(|holds| !holds).count() == 0;
        self.kept |= keeps;
        keeps
    }

    /// Refuses a filter that kept nothing, and notes a value that matched nothing.
    pub fn finish(self, notes: &mut Vec<Message>) -> Result<(), InputError> {
        for ((column, values), condition) in self.filter.iter().zip(&self.conditions) {
            let unmet: Vec<String> =
                values.iter().filter(|value| !condition.was_met(value)).cloned().collect();
            let Some(value) = unmet.first().cloned() else { continue };
            let known: Vec<&str> = condition.seen.iter().map(String::as_str).collect();
            let (column, advice) = (column.clone(), advice(&value, &known));
            if unmet.len() == values.len() {
                return Err(InputError::new("where", TableProblem::NoSuchValue { column, value, advice }));
            }
            notes.push(TableNote::UnmetValues { column, values: unmet, advice }.into());
        }
        if self.kept || self.filter.is_empty() {
            return Ok(());
        }
        Err(InputError::new("where", TableProblem::NothingKept))
    }
}
