//! An in-place FFT of two sequences at once, one a SIMD lane, by decimation in frequency.
//!
//! It is ours because the FFT crates need `std`, and round differently from one processor to the next.

use crate::vector::Pair;
use alloc::{vec, vec::Vec};
use core::f64::consts::TAU;

/// Beyond this prime factor of the length, multigrid is faster.
const LARGEST_RADIX: usize = 100;

#[derive(Clone, Copy, Default)]
pub(super) struct Complex {
    pub re: Pair,
    pub im: Pair,
}

impl Complex {
    /// exp(-2 pi i j / n).
    fn root(j: usize, n: usize) -> Self {
        let (sin, cos) = libm::sincos(-TAU * j as f64 / n as f64);
        Self { re: Pair::splat(cos), im: Pair::splat(sin) }
    }

    /// The sum and the difference.
    #[inline(always)]
    pub fn butterfly(self, b: Self) -> (Self, Self) {
        (Self { re: self.re + b.re, im: self.im + b.im }, Self { re: self.re - b.re, im: self.im - b.im })
    }

    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { re: factor * self.re, im: factor * self.im }
    }

    /// Times -i.
    #[inline(always)]
    pub fn turned(self) -> Self {
        Self { re: self.im, im: -self.re }
    }

    #[inline(always)]
    fn times(self, b: Self) -> Self {
        Self { re: self.re * b.re - self.im * b.im, im: self.re * b.im + self.im * b.re }
    }
}

/// The four-point DFT.
#[inline(always)]
fn radix_four([a, b, c, d]: [Complex; 4]) -> [Complex; 4] {
    let ((even, near), (odd, far)) = (a.butterfly(c), b.butterfly(d));
    let (first, third) = even.butterfly(odd);
    let (second, fourth) = near.butterfly(far.turned());
    [first, second, third, fourth]
}

/// Splits each block of `span` values into `radix` blocks.
struct Stage {
    radix: usize,
    span: usize,
    /// For each position in a smaller block, the factors of all those blocks but the first.
    twiddles: Vec<Complex>,
    /// The roots of unity of order `radix`.
    roots: Vec<Complex>,
}

impl Stage {
    fn new(radix: usize, span: usize) -> Self {
        let twiddles = (0..span / radix).flat_map(|j| (1..radix).map(move |q| Complex::root(j * q, span)));
        let roots = (0..radix).map(|q| Complex::root(q, radix));
        Self { radix, span, twiddles: twiddles.collect(), roots: roots.collect() }
    }

    fn of_two(&self, data: &mut [Complex]) {
        for block in data.chunks_exact_mut(self.span) {
            let (first, second) = block.split_at_mut(self.span / 2);
            for ((a, b), &twiddle) in first.iter_mut().zip(second).zip(&self.twiddles) {
                let (sum, difference) = a.butterfly(*b);
                (*a, *b) = (sum, difference.times(twiddle));
            }
        }
    }

    fn of_four(&self, data: &mut [Complex]) {
        let (part, twiddles) = (self.span / 4, self.twiddles.as_chunks::<3>().0);
        if part == 1 {
            return data.as_chunks_mut().0.iter_mut().for_each(|block| *block = radix_four(*block));
        }
        for block in data.chunks_exact_mut(self.span) {
            let (low, high) = block.split_at_mut(2 * part);
            let ((a, b), (c, d)) = (low.split_at_mut(part), high.split_at_mut(part));
            for ((((a, b), c), d), twiddles) in a.iter_mut().zip(b).zip(c).zip(d).zip(twiddles) {
                let [first, second, third, fourth] = radix_four([*a, *b, *c, *d]);
                *a = first;
                *b = second.times(twiddles[0]);
                *c = third.times(twiddles[1]);
                *d = fourth.times(twiddles[2]);
            }
        }
    }

    /// Any radix, by the plain DFT.
    fn of_any(&self, data: &mut [Complex], inputs: &mut [Complex]) {
        let (radix, part, inputs) = (self.radix, self.span / self.radix, &mut inputs[..self.radix]);
        for block in data.chunks_exact_mut(self.span) {
            for (j, twiddles) in self.twiddles.chunks_exact(radix - 1).enumerate() {
                inputs.iter_mut().enumerate().for_each(|(r, input)| *input = block[j + r * part]);
                block[j] = inputs[1..].iter().fold(inputs[0], |sum, &input| sum.butterfly(input).0);
                for (q, &twiddle) in (1..).zip(twiddles) {
                    let (mut sum, mut angle) = (inputs[0], 0);
                    for input in &inputs[1..] {
                        angle = if angle + q >= radix { angle + q - radix } else { angle + q };
                        sum = sum.butterfly(input.times(self.roots[angle])).0;
                    }
                    block[j + q * part] = sum.times(twiddle);
                }
            }
        }
    }
}

pub(super) struct Fourier {
    stages: Vec<Stage>,
    spare: Vec<Complex>,
}

impl Fourier {
    /// A transform of `length` values, unless that has a large prime factor.
    pub fn new(length: usize) -> Option<Self> {
        let (mut radices, mut span) = (vec![], 1);
        for radix in [4].into_iter().chain(2..=LARGEST_RADIX) {
            while (length / span).is_multiple_of(radix) {
                span *= radix;
                radices.push((radix, span));
            }
        }
        (span == length).then(|| Self {
            stages: radices.iter().rev().map(|&(radix, span)| Stage::new(radix, span)).collect(),
            spare: vec![Complex::default(); LARGEST_RADIX],
        })
    }

    /// Where the transform leaves its term `k`.
    pub fn position(&self, mut k: usize) -> usize {
        self.stages.iter().fold(0, |position, stage| {
            let digit = k % stage.radix;
            k /= stage.radix;
            position * stage.radix + digit
        })
    }

    pub fn transform(&mut self, data: &mut [Complex]) {
        for stage in &self.stages {
            match stage.radix {
                2 => stage.of_two(data),
                4 => stage.of_four(data),
                _ => stage.of_any(data, &mut self.spare),
            }
        }
    }
}
