//! Reductions over fields. Each keeps a fixed number of partial results, so that it compiles to SIMD
//! and gives the same bits on every target.

const LANES: usize = 8;

#[inline(always)]
fn reduce<const N: usize>(
    columns: [&[f64]; N],
    start: f64,
    term: impl Fn([f64; N]) -> f64,
    combine: impl Fn(f64, f64) -> f64,
) -> f64 {
    let length = columns[0].len();
    let chunks = columns.map(|column| &column.as_chunks::<LANES>().0[..length / LANES]);
    let mut partial = [start; LANES];
    #[allow(clippy::needless_range_loop)] // The index runs over all the columns at once.
    for chunk in 0..length / LANES {
        for (lane, partial) in partial.iter_mut().enumerate() {
            *partial = combine(*partial, term(core::array::from_fn(|column| chunks[column][chunk][lane])));
        }
    }
    let rest = (length - length % LANES..length).map(|i| term(columns.map(|column| column[i])));
    partial.into_iter().chain(rest).fold(start, combine)
}

/// The sum of `term` over the rows of `columns`.
#[inline(always)]
pub fn sum<const N: usize>(columns: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    reduce(columns, 0.0, term, |a, b| a + b)
}

/// The largest `term` over the rows of `columns`.
#[inline(always)]
pub fn largest<const N: usize>(columns: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    reduce(columns, f64::NEG_INFINITY, term, |a, b| if b > a { b } else { a })
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum([a, b], |[a, b]| a * b)
}

pub fn lowest(values: &[f64]) -> f64 {
    -largest([values], |[value]| -value)
}

pub fn max_norm(values: &[f64]) -> f64 {
    largest([values], |[value]| value.abs())
}

/// The integral of |u|.
pub fn l1_norm(mass: &[f64], u: &[f64]) -> f64 {
    sum([mass, u], |[m, u]| m * u.abs())
}

/// The integral of |a - b|.
pub fn l1_distance(mass: &[f64], a: &[f64], b: &[f64]) -> f64 {
    sum([mass, a, b], |[m, a, b]| m * (a - b).abs())
}

pub fn max_distance(a: &[f64], b: &[f64]) -> f64 {
    largest([a, b], |[a, b]| (a - b).abs())
}

/// y += a x.
pub fn add_scaled(y: &mut [f64], a: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += a * x);
}

/// The node with the largest magnitude, or one that is not finite.
pub fn extreme_node(values: &[f64]) -> usize {
    (0..values.len()).max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs())).unwrap_or(0)
}
