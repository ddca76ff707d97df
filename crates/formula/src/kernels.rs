//! The commonest operations in SIMD, one or two to a pass over a block.

use crate::operation::Binary;
use wide::f64x2;

/// Values a turn, since a loop's own work outweighs one operation.
pub(crate) const RUN: usize = 16;

/// An operand's values in a block.
#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    pub values: &'a [f64],
    /// If they are all the same, only the first run is read, which spares the cache.
    pub uniform: bool,
}

/// `outer(inner(a, b), c)`, or `outer(c, inner(a, b))` if `swapped`. Each rounds as it would alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chain {
    pub inner: Binary,
    pub outer: Binary,
    pub swapped: bool,
}

/// Writes `pair` of the columns' whole runs, and tells how many values that was.
#[inline(always)]
fn runs<const N: usize>(out: &mut [f64], columns: [Column; N], pair: impl Fn([f64x2; N]) -> f64x2) -> usize {
    let out = out.as_chunks_mut::<RUN>().0;
    for (index, out) in out.iter_mut().enumerate() {
        let mut runs = [&[0.0; RUN]; N];
        for (run, column) in runs.iter_mut().zip(columns) {
            *run = &column.values.as_chunks().0[index & usize::from(column.uniform).wrapping_sub(1)];
        }
        for k in [0, 2, 4, 6, 8, 10, 12, 14] {
            let mut pairs = [f64x2::ZERO; N];
            for (pair, run) in pairs.iter_mut().zip(runs) {
                *pair = f64x2::from([run[k], run[k + 1]]);
            }
            [out[k], out[k + 1]] = pair(pairs).to_array();
        }
    }
    out.len() * RUN
}

pub(crate) fn binary(op: Binary, out: &mut [f64], columns @ [a, b]: [Column; 2]) {
    let is_zero = |value: f64x2| value.simd_eq(f64x2::ZERO);
    let done = match op {
        Binary::Add => runs(out, columns, |[a, b]| a + b),
        Binary::Sub => runs(out, columns, |[a, b]| a - b),
        Binary::Mul => runs(out, columns, |[a, b]| a * b),
        Binary::Div if a.uniform && a.values[0] != 0.0 => runs(out, columns, |[a, b]| a / b),
        Binary::Div => runs(out, columns, |[a, b]| a / (is_zero(a) & is_zero(b)).select(f64x2::ONE, b)),
        Binary::Max => runs(out, columns, |[a, b]| (a.simd_gt(b) | a.is_nan()).select(a, b)),
        Binary::FiniteOr => runs(out, columns, |[a, b]| is_zero(a * 0.0).select(a, b)),
        _ => 0,
    };
    if done < out.len() {
        op.apply_each(&mut out[done..], &a.values[done..], &b.values[done..]);
    }
}

impl Chain {
    pub fn can_hold(op: Binary) -> bool {
        matches!(op, Binary::Add | Binary::Sub | Binary::Mul)
    }

    pub fn apply(self, out: &mut [f64], columns: [Column; 3]) {
        let done = match self.inner {
            Binary::Add => self.after(|a, b| a + b, out, columns),
            Binary::Sub => self.after(|a, b| a - b, out, columns),
            _ => self.after(|a, b| a * b, out, columns),
        };
        for (index, out) in out.iter_mut().enumerate().skip(done) {
            let [a, b, c] = columns.map(|column| column.values[index]);
            let inner = self.inner.apply(a, b);
            *out = if self.swapped { self.outer.apply(c, inner) } else { self.outer.apply(inner, c) };
        }
    }

    #[inline(always)]
    fn after(self, inner: impl Fn(f64x2, f64x2) -> f64x2, out: &mut [f64], columns: [Column; 3]) -> usize {
        match self.outer {
            Binary::Add => runs(out, columns, |[a, b, c]| inner(a, b) + c),
            Binary::Sub if self.swapped => runs(out, columns, |[a, b, c]| c - inner(a, b)),
            Binary::Sub => runs(out, columns, |[a, b, c]| inner(a, b) - c),
            _ => runs(out, columns, |[a, b, c]| inner(a, b) * c),
        }
    }
}
