//! Passes over fields, two values at a time. Sums have a fixed order and nothing is fused, so every
//! target gives the same bits. The named passes are never inlined, which keeps the WebAssembly small.

use crate::arrays::{Each, from_fn};
use alloc::{vec, vec::Vec};
/// Two values side by side.
pub use wide::f64x2 as Pair;

pub(crate) fn zeros(length: usize) -> Vec<f64> {
    vec![0.0; length]
}

/// Each column's first `count` runs of four values.
#[inline(always)]
fn runs<const N: usize>(columns: [&[f64]; N], count: usize) -> [&[[f64; 4]]; N] {
    columns.each(
        #[inline(always)]
        |column| &column.as_chunks().0[..count],
    )
}

/// Two values of each column's `index`th run, from `at`.
#[inline(always)]
fn pairs<const N: usize>(runs: [&[[f64; 4]]; N], index: usize, at: usize) -> [Pair; N] {
    runs.each(
        #[inline(always)]
        |runs| Pair::from([runs[index][at], runs[index][at + 1]]),
    )
}

/// `values` from `start` on, for a pass that also reads them a node away. If the compiler sees the overlap,
/// it shares loads by building each pair from single values, which is far slower.
#[inline(always)]
pub fn shifted(values: &[f64], start: usize) -> &[f64] {
    core::hint::black_box(&values[start..])
}

/// Replaces each value of `out` by `term` of it and the same row of `columns`.
#[inline(always)]
pub fn update<const N: usize>(out: &mut [f64], columns: [&[f64]; N], term: impl Fn(Pair, [Pair; N]) -> Pair) {
    let (whole, rest) = out.as_chunks_mut::<4>();
    let (count, runs) = (whole.len(), runs(columns, whole.len()));
    for (index, out) in whole.iter_mut().enumerate() {
        let (first, second) = (pairs(runs, index, 0), pairs(runs, index, 2));
        let [a, b] = term(Pair::from([out[0], out[1]]), first).to_array();
        let [c, d] = term(Pair::from([out[2], out[3]]), second).to_array();
        *out = [a, b, c, d];
    }
    for (row, out) in (4 * count..).zip(rest) {
        *out = term(Pair::splat(*out), columns.each(|column| Pair::splat(column[row]))).to_array()[0];
    }
}

/// Sets each value of `out` to `term` of the same row of `columns`.
#[inline(always)]
pub fn write<const N: usize>(out: &mut [f64], columns: [&[f64]; N], term: impl Fn([Pair; N]) -> Pair) {
    update(out, columns, |_, row| term(row));
}

#[inline(always)]
fn reduce<const N: usize, const M: usize>(
    columns: [&[f64]; N],
    start: f64,
    terms: impl Fn([Pair; N]) -> [Pair; M],
    combine: impl Fn(Pair, Pair) -> Pair,
) -> [f64; M] {
    let merge = |a: [Pair; M], b: [Pair; M]| from_fn(|k| combine(a[k], b[k]));
    let length = columns[0].len();
    let (runs, mut partial) = (runs(columns, length / 4), [Pair::splat(start); M]);
    for index in 0..length / 4 {
        let (first, second) = (pairs(runs, index, 0), pairs(runs, index, 2));
        partial = merge(partial, merge(terms(first), terms(second)));
    }
    partial = partial.each(|pair| combine(pair, Pair::splat(pair.to_array()[1])));
    for row in length - length % 4..length {
        partial = merge(partial, terms(columns.each(|column| Pair::splat(column[row]))));
    }
    partial.each(|pair| pair.to_array()[0])
}

/// The sum of each of `terms` over the rows of `columns`, in one pass.
#[inline(always)]
pub fn sums<const N: usize, const M: usize>(
    columns: [&[f64]; N],
    terms: impl Fn([Pair; N]) -> [Pair; M],
) -> [f64; M] {
    reduce(columns, 0.0, terms, |a, b| a + b)
}

/// The same for one term.
#[inline(always)]
pub fn sum<const N: usize>(columns: [&[f64]; N], term: impl Fn([Pair; N]) -> Pair) -> f64 {
    sums(columns, |row| [term(row)])[0]
}

/// The largest of each of `terms` over the rows of `columns`. Targets differ in what they make of a NaN.
#[inline(always)]
pub fn maxima<const N: usize, const M: usize>(
    columns: [&[f64]; N],
    terms: impl Fn([Pair; N]) -> [Pair; M],
) -> [f64; M] {
    // They also differ in which zero is the larger, and adding 0 turns -0 into 0.
    reduce(columns, f64::NEG_INFINITY, terms, Pair::fast_max).each(|largest| largest + 0.0)
}

/// The same for one term.
#[inline(always)]
pub fn largest<const N: usize>(columns: [&[f64]; N], term: impl Fn([Pair; N]) -> Pair) -> f64 {
    maxima(columns, |row| [term(row)])[0]
}

/// The sum of the products.
#[inline(never)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum([a, b], |[a, b]| a * b)
}

/// The least value.
#[inline(never)]
pub fn lowest(values: &[f64]) -> f64 {
    0.0 - largest([values], |[value]| -value)
}

/// The largest |value|.
#[inline(never)]
pub fn max_norm(values: &[f64]) -> f64 {
    largest([values], |[value]| value.abs())
}

/// The integral of |u|.
#[inline(never)]
pub fn l1_norm(mass: &[f64], u: &[f64]) -> f64 {
    sum([mass, u], |[m, u]| m * u.abs())
}

/// The integral of |a - b|.
#[inline(never)]
pub fn l1_distance(mass: &[f64], a: &[f64], b: &[f64]) -> f64 {
    sum([mass, a, b], |[m, a, b]| m * (a - b).abs())
}

/// The largest |a - b|.
#[inline(never)]
pub fn max_distance(a: &[f64], b: &[f64]) -> f64 {
    largest([a, b], |[a, b]| (a - b).abs())
}

/// y += a x, as far as both go.
#[inline(never)]
pub fn add_scaled(y: &mut [f64], a: f64, x: &[f64]) {
    let length = y.len().min(x.len());
    update(&mut y[..length], [x], |y, [x]| y + a * x);
}

/// The node with the largest magnitude, or one that is not finite.
pub fn extreme_node(values: &[f64]) -> usize {
    (0..values.len()).max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs())).unwrap_or(0)
}
