//! Eigenvalues of a small dense matrix, by the QR algorithm in complex arithmetic. Unlike nalgebra's, it
//! allocates nothing, so it can run in every step.

use alloc::{vec, vec::Vec};

/// An eigenvalue.
pub type Complex = nalgebra::Complex<f64>;

const MAX_ITERATIONS: usize = 60;

/// |z|, from `libm` so that every target gives the same bits.
pub fn modulus(z: Complex) -> f64 {
    libm::sqrt(z.norm_sqr())
}

/// One of the two square roots.
fn root(z: Complex) -> Complex {
    let large = libm::sqrt(0.5 * (modulus(z) + z.re.abs()));
    let small = if large > 0.0 { 0.5 * z.im / large } else { 0.0 };
    if z.re >= 0.0 { Complex::new(large, small) } else { Complex::new(small, large) }
}

/// Room to find the eigenvalues of matrices up to some order.
pub struct Eigenvalues {
    rows: Vec<Vec<Complex>>,
    values: Vec<Complex>,
}

impl Eigenvalues {
    /// For at most `order` rows.
    pub fn new(order: usize) -> Self {
        Self { rows: vec![vec![Complex::default(); order]; order], values: Vec::with_capacity(order) }
    }

    /// The eigenvalues of the matrix with these entries; none if an entry is not finite.
    pub fn of(&mut self, order: usize, entry: &dyn Fn(usize, usize) -> f64) -> &[Complex] {
        self.values.clear();
        for (i, j) in (0..order).flat_map(|i| (0..order).map(move |j| (i, j))) {
            self.rows[i][j] = entry(i, j).into();
            if !self.rows[i][j].norm_sqr().is_finite() {
                return &[];
            }
        }
        self.balance(order);
        for (row, column) in (2..order).flat_map(|top| (top..order).rev().map(move |row| (row, top - 2))) {
            self.clear_entry(order, row, column);
        }
        for last in (0..order).rev() {
            for iteration in 1..=MAX_ITERATIONS {
                let first = (1..=last).rev().find(|&row| self.is_decoupled(row)).unwrap_or(0);
                if first > 0 {
                    self.rows[first][first - 1] = Complex::default();
                }
                if first == last {
                    break;
                }
                // An occasional odd shift breaks the cycles that symmetric spectra fall into.
                let shift =
                    self.shift(last) + self.rows[last][last - 1] * f64::from(u8::from(iteration % 8 == 0));
                self.rotate(last + 1, first, [self.rows[first][first] - shift, self.rows[first + 1][first]]);
                for row in first + 1..last {
                    self.clear_entry(last + 1, row + 1, row - 1);
                }
            }
            self.values.push(self.rows[last][last]);
        }
        &self.values
    }

    /// Rescales the unknowns so that their units don't decide the rounding error.
    fn balance(&mut self, order: usize) {
        for i in (0..order).chain(0..order) {
            let others = || (0..order).filter(move |&j| j != i);
            let row: f64 = others().map(|j| self.rows[i][j].re.abs()).sum();
            let column: f64 = others().map(|j| self.rows[j][i].re.abs()).sum();
            // If either is empty, the diagonal entry is an eigenvalue, and the other one changes none.
            let [shrink, grow] = match libm::sqrt(row / column) {
                factor if factor.is_normal() => [1.0 / factor, factor],
                _ => [0.0; 2],
            };
            for j in others() {
                self.rows[i][j] *= shrink;
                self.rows[j][i] *= grow;
            }
        }
    }

    /// Applies to rows and columns `top` and `top + 1` the rotation that takes `[a, b]` to `[r, 0]`.
    fn rotate(&mut self, order: usize, top: usize, [a, b]: [Complex; 2]) {
        let length = libm::sqrt(a.norm_sqr() + b.norm_sqr());
        if b.norm_sqr() == 0.0 {
            return;
        }
        let (cos, sin) = (a / length, b / length);
        for j in 0..order {
            let (x, y) = (self.rows[top][j], self.rows[top + 1][j]);
            (self.rows[top][j], self.rows[top + 1][j]) = (cos.conj() * x + sin.conj() * y, cos * y - sin * x);
        }
        for row in &mut self.rows[..order] {
            let (x, y) = (row[top], row[top + 1]);
            (row[top], row[top + 1]) = (x * cos + y * sin, y * cos.conj() - x * sin.conj());
        }
    }

    /// Rotates an entry into the one above it. What rounding leaves of it would stall the iteration.
    fn clear_entry(&mut self, order: usize, row: usize, column: usize) {
        self.rotate(order, row - 1, [self.rows[row - 1][column], self.rows[row][column]]);
        self.rows[row][column] = Complex::default();
    }

    /// Whether the entry to the left of this row's diagonal is as good as 0.
    fn is_decoupled(&self, row: usize) -> bool {
        let diagonal = self.rows[row][row].norm_sqr() + self.rows[row - 1][row - 1].norm_sqr();
        self.rows[row][row - 1].norm_sqr() <= f64::EPSILON * f64::EPSILON * diagonal
    }

    /// Wilkinson's shift: the eigenvalue of the last 2 x 2 block that is nearer its last entry.
    fn shift(&self, last: usize) -> Complex {
        let (above, below) = (&self.rows[last - 1], &self.rows[last]);
        let half = (above[last - 1] - below[last]) * 0.5;
        let root = root(half * half + above[last] * below[last - 1]);
        below[last]
            + if (half + root).norm_sqr() < (half - root).norm_sqr() { half + root } else { half - root }
    }
}

#[test]
fn they_agree_with_nalgebra_whatever_the_units() {
    let scatter = |i: usize| (i * i * 7919 % 1009) as f64 / 504.5 - 1.0;
    let mut solver = Eigenvalues::new(9);
    for (order, seed) in (1..=9).flat_map(|order| (0..20).map(move |seed| (order, seed))) {
        let entry = |i: usize, j: usize| {
            scatter(100 * seed + 10 * i + j) * f64::from(u8::from(!(i + 2 * j + seed).is_multiple_of(5)))
        };
        let unit = |i: usize| libm::pow(1e3, (i % 3) as f64);
        let found = solver.of(order, &|i, j| entry(i, j) * unit(i) / unit(j));
        for expected in &nalgebra::DMatrix::from_fn(order, order, entry).complex_eigenvalues() {
            assert!(
                found.iter().any(|value| modulus(value - expected) < 1e-7),
                "{expected} not in {found:?}"
            );
        }
    }
    // A cyclic permutation has the roots of unity, on which Wilkinson's shift alone stalls.
    let roots = solver.of(3, &|i, j| f64::from(u8::from(i == (j + 1) % 3)));
    assert!(roots.iter().all(|root| modulus(root * root * root - 1.0) < 1e-12));
}
