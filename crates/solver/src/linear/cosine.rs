//! The cosine transform (DCT-I) of many lines at once, one line a SIMD lane.
//!
//! The even samples, and the differences of the odd ones, go through one FFT of half the length
//! (Cooley, Lewis and Welch, 1970). It is ours because the FFT crates need `std`, and round differently from one processor to the next.

use alloc::{vec, vec::Vec};
use core::f64::consts::{PI, TAU};

const LANES: usize = 2;
/// Lines transformed together: the transform of an even sequence is real, so both parts carry one.
pub(super) const TILE: usize = 2 * LANES;
/// Beyond this prime factor of the length, multigrid is faster.
const LARGEST_RADIX: usize = 100;

#[derive(Clone, Copy, Default)]
struct Complex {
    re: [f64; LANES],
    im: [f64; LANES],
}

impl Complex {
    #[inline(always)]
    fn from_fn(lane: impl Fn(usize) -> (f64, f64)) -> Self {
        Self { re: core::array::from_fn(|l| lane(l).0), im: core::array::from_fn(|l| lane(l).1) }
    }

    /// The sum and the difference.
    #[inline(always)]
    fn butterfly(self, b: Self) -> (Self, Self) {
        let sum = Self::from_fn(|l| (self.re[l] + b.re[l], self.im[l] + b.im[l]));
        (sum, Self::from_fn(|l| (self.re[l] - b.re[l], self.im[l] - b.im[l])))
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        Self::from_fn(|l| (factor * self.re[l], factor * self.im[l]))
    }

    #[inline(always)]
    fn times(self, [re, im]: [f64; 2]) -> Self {
        Self::from_fn(|l| (self.re[l] * re - self.im[l] * im, self.re[l] * im + self.im[l] * re))
    }
}

/// The four-point DFT.
#[inline(always)]
fn radix_four([a, b, c, d]: [Complex; 4]) -> [Complex; 4] {
    let ((even, near), (odd, far)) = (a.butterfly(c), b.butterfly(d));
    let (first, third) = even.butterfly(odd);
    let (second, fourth) = near.butterfly(Complex::from_fn(|l| (far.im[l], -far.re[l])));
    [first, second, third, fourth]
}

/// X_k = x_0 + (-1)^k x_N + 2 sum_j x_j cos(pi j k / N). Applied twice, it multiplies by 2 N.
pub(super) struct Cosine {
    radices: Vec<usize>,
    /// exp(-2 pi i j / N).
    twiddles: Vec<[f64; 2]>,
    /// For k from 1 to N / 2: where the in-place FFT leaves its terms k and N - k, and 1 / (4 sin(pi k / N)).
    pairs: Vec<(usize, usize, f64)>,
    samples: Vec<Complex>,
    data: Vec<Complex>,
    spare: Vec<Complex>,
}

impl Cosine {
    /// A transform of `nodes` = N + 1 values, unless N has a large prime factor.
    pub fn new(nodes: usize) -> Option<Self> {
        let length = nodes - 1;
        let (mut radices, mut rest) = (vec![], length);
        for radix in [4].into_iter().chain(2..=LARGEST_RADIX) {
            while rest.is_multiple_of(radix) {
                radices.push(radix);
                rest /= radix;
            }
        }
        radices.reverse();
        let position = |mut k: usize| {
            radices.iter().fold(0, |position, radix| {
                let digit = k % radix;
                k /= radix;
                position * radix + digit
            })
        };
        let twiddle = |j| libm::sincos(-TAU * j as f64 / length as f64);
        (rest == 1).then(|| Self {
            twiddles: (0..length).map(twiddle).map(|(sin, cos)| [cos, sin]).collect(),
            pairs: (1..=length / 2)
                .map(|k| (position(k), position(length - k), 0.25 / libm::sin(PI * k as f64 / length as f64)))
                .collect(),
            samples: vec![Complex::default(); nodes],
            data: vec![Complex::default(); length],
            spare: vec![Complex::default(); LARGEST_RADIX],
            radices: radices.clone(),
        })
    }

    /// Transforms one tile of lines: `read(j)` gives their x_j, and `write(k, ..)` takes their X_k.
    #[inline(always)]
    pub fn tile(&mut self, read: impl Fn(usize) -> [f64; TILE], mut write: impl FnMut(usize, [f64; TILE])) {
        for (j, sample) in self.samples.iter_mut().enumerate() {
            let values = read(j);
            *sample = Complex::from_fn(|l| (values[l], values[LANES + l]));
        }
        let odd_sum = self.pack();
        self.fft();
        let mut give = |k: usize, (first, last): (Complex, Complex)| {
            for (k, Complex { re, im }) in [(k, first), (self.data.len() - k, last)] {
                write(k, core::array::from_fn(|l| if l < LANES { re[l] } else { im[l - LANES] }));
            }
        };
        give(0, self.data[0].butterfly(odd_sum));
        for (k, &(position, mirror, weight)) in self.pairs.iter().enumerate() {
            let (even, odd) = self.data[mirror].butterfly(self.data[position]);
            give(k + 1, even.scaled(0.5).butterfly(odd.scaled(weight)));
        }
    }

    /// Sets z_j = x_2j + i (x_2j+1 - x_2j-1), with x even about both ends, and returns the sum of the odd samples.
    fn pack(&mut self) -> Complex {
        let (samples, period) = (&self.samples[..], 2 * self.data.len());
        let (mut before, mut sum) = (samples[1], Complex::default());
        for (j, z) in self.data.iter_mut().enumerate() {
            let [even, after] = [2 * j, 2 * j + 1].map(|m| samples[m.min(period - m)]);
            *z = Complex::from_fn(|l| {
                (even.re[l] - (after.im[l] - before.im[l]), even.im[l] + (after.re[l] - before.re[l]))
            });
            (before, sum) = (after, sum.butterfly(after).0);
        }
        sum
    }

    /// Transforms one line in place.
    pub fn line(&mut self, values: &mut [f64]) {
        let values = core::cell::Cell::from_mut(values).as_slice_of_cells();
        self.tile(
            |j| core::array::from_fn(|l| if l == 0 { values[j].get() } else { 0.0 }),
            |k, x| values[k].set(x[0]),
        );
    }

    /// Decimation in frequency.
    fn fft(&mut self) {
        let (twiddles, mut span) = (&self.twiddles[..], self.data.len());
        for &radix in &self.radices {
            let (part, stride) = (span / radix, twiddles.len() / span);
            for block in self.data.chunks_exact_mut(span) {
                match radix {
                    4 if part == 1 => {
                        let result = radix_four([block[0], block[1], block[2], block[3]]);
                        block[..4].copy_from_slice(&result);
                    }
                    4 => Self::stage_of_four(block, twiddles, stride),
                    2 => {
                        let (first, second) = block.split_at_mut(part);
                        for ((a, b), &twiddle) in
                            first.iter_mut().zip(second).zip(twiddles.iter().step_by(stride))
                        {
                            let (sum, difference) = a.butterfly(*b);
                            (*a, *b) = (sum, difference.times(twiddle));
                        }
                    }
                    _ => Self::stage(block, &mut self.spare[..radix], twiddles, stride),
                }
            }
            span = part;
        }
    }

    #[inline(always)]
    fn stage_of_four(block: &mut [Complex], twiddles: &[[f64; 2]], stride: usize) {
        let part = block.len() / 4;
        let (low, high) = block.split_at_mut(2 * part);
        let ((a, b), (c, d)) = (low.split_at_mut(part), high.split_at_mut(part));
        for (j, (((a, b), c), d)) in a.iter_mut().zip(b).zip(c).zip(d).enumerate() {
            let [first, second, third, fourth] = radix_four([*a, *b, *c, *d]);
            *a = first;
            *b = second.times(twiddles[j * stride]);
            *c = third.times(twiddles[2 * j * stride]);
            *d = fourth.times(twiddles[3 * j * stride]);
        }
    }

    /// A stage whose radix is the length of `inputs`, by the plain DFT.
    fn stage(block: &mut [Complex], inputs: &mut [Complex], twiddles: &[[f64; 2]], stride: usize) {
        let (part, length) = (block.len() / inputs.len(), twiddles.len());
        for j in 0..part {
            inputs.iter_mut().enumerate().for_each(|(r, input)| *input = block[j + r * part]);
            for q in 0..inputs.len() {
                let (mut sum, mut angle) = (inputs[0], 0);
                for input in &inputs[1..] {
                    angle += q * part * stride;
                    angle -= if angle >= length { length } else { 0 };
                    sum = sum.butterfly(input.times(twiddles[angle])).0;
                }
                block[j + q * part] = sum.times(twiddles[j * q * stride]);
            }
        }
    }
}
