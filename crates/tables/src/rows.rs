//! Guards against counting people twice: rows of totals, and rows that repeat a place or a time.

use crate::messages::TableNote;
use crate::names::{among, folded};
use crate::table::Table;
use epifield_message::Message;

const TOTALS: &str = "total totals totale totali totaal totalt grandtotal subtotal totalgeneral sum summe gesamt \
    insgesamt ensemble overall all allages bothsexes todos ambossexos tous";

fn is_total(cell: &str) -> bool {
    let could_be =
        cell.len() <= 16 && cell.starts_with(|c: char| "tgsieoab".contains(c.to_ascii_lowercase()));
    could_be && among(&folded(cell).replace([' ', '_', ':', '*'], ""), TOTALS)
}

impl Table {
    /// Drops the rows that say `Total` in a column where other rows name its parts. It spares `by`, and the
    /// columns that the filter names.
    pub(crate) fn drop_totals(&mut self, by: Option<usize>, notes: &mut Vec<Message>) {
        for column in self.columns() {
            if Some(column) == by || self.filtered.contains(&column) {
                continue;
            }
            let Some(row) = self.cells(column).position(is_total) else { continue };
            if self.cells(column).all(|cell| cell.is_empty() || is_total(cell)) {
                continue;
            }
            let kept: Vec<bool> = self.cells(column).map(|cell| !is_total(cell)).collect();
            let (count, cell) = (kept.iter().filter(|&&kept| !kept).count(), self.cell(row, column).into());
            notes.push(TableNote::Totals { count, cell, column: self.headers[column].clone() }.into());
            self.retain(&kept);
        }
    }

    /// The columns in which some pair of rows differs, but for `counts` and those that the filter names.
    pub(crate) fn differing(&self, pairs: &[[usize; 2]], counts: &[usize]) -> Vec<usize> {
        let differs =
            |column: usize| pairs.iter().any(|&[a, b]| self.cell(a, column) != self.cell(b, column));
        self.columns().filter(|k| !counts.contains(k) && !self.filtered.contains(k) && differs(*k)).collect()
    }
}

/// For each row whose key an earlier row has, the first such row and itself.
pub(crate) fn repeats<K: Ord>(keys: impl Iterator<Item = (usize, K)>) -> Vec<[usize; 2]> {
    let mut first = std::collections::BTreeMap::new();
    keys.map(|(row, key)| [*first.entry(key).or_insert(row), row]).filter(|[a, b]| a != b).collect()
}
