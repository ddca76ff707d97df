//! The cosine transform (DCT-I) of four lines at once.
//!
//! The even samples, and the differences of the odd ones, go through one FFT of half the length
//! (Cooley, Lewis and Welch, 1970). The transform of an even sequence is real, so the real and the
//! imaginary part each carry two lines.

use super::fourier::{Complex, Fourier};
use crate::vector::Pair;
use alloc::{vec, vec::Vec};
use core::f64::consts::PI;

/// Lines transformed together.
pub(super) const TILE: usize = 4;

/// X_k = x_0 + (-1)^k x_N + 2 sum_j x_j cos(pi j k / N). Applied twice, it multiplies by 2 N.
pub(super) struct Cosine {
    fourier: Fourier,
    /// For k from 1 to N / 2: where the FFT leaves its terms k and N - k, and 1 / (4 sin(pi k / N)).
    pairs: Vec<(usize, usize, f64)>,
    /// The x_j, and after [`Self::transform`] the X_k.
    pub samples: Vec<Complex>,
    data: Vec<Complex>,
}

impl Cosine {
    /// A transform of `nodes` = N + 1 values, unless N has a large prime factor.
    pub fn new(nodes: usize) -> Option<Self> {
        let length = nodes - 1;
        let fourier = Fourier::new(length)?;
        let weight = |k| 0.25 / libm::sin(PI * k as f64 / length as f64);
        let pair = |k| (fourier.position(k), fourier.position(length - k), weight(k));
        Some(Self {
            pairs: (1..=length / 2).map(pair).collect(),
            fourier,
            samples: vec![Complex::default(); nodes],
            data: vec![Complex::default(); length],
        })
    }

    pub fn transform(&mut self) {
        let odd_sum = self.pack();
        self.fourier.transform(&mut self.data);
        let (data, length) = (&self.data[..], self.data.len());
        (self.samples[0], self.samples[length]) = data[0].butterfly(odd_sum);
        for (k, &(position, mirror, weight)) in (1..).zip(&self.pairs) {
            let (even, odd) = data[mirror].butterfly(data[position]);
            (self.samples[k], self.samples[length - k]) = even.scaled(0.5).butterfly(odd.scaled(weight));
        }
    }

    /// Sets z_j = x_2j + i (x_2j+1 - x_2j-1), with x even about both ends, and returns the sum of the odd samples.
    fn pack(&mut self) -> Complex {
        let (samples, length) = (&self.samples[..], self.data.len());
        // z_(N - j) has the same parts as z_j, with the difference reversed.
        let (mut before, mut sum) = (samples[1], Complex::default());
        let (low, high) = self.data.split_at_mut(length / 2 + 1);
        let mut mirrors = high.iter_mut().rev();
        for (j, z) in low.iter_mut().enumerate() {
            let after = samples[(2 * j + 1).min(2 * length - 2 * j - 1)];
            let (behind, ahead) = samples[2 * j].butterfly(after.butterfly(before).1.turned());
            *z = ahead;
            if j > 0
                && let Some(mirror) = mirrors.next()
            {
                (*mirror, sum) = (behind, sum.butterfly(before).0);
            }
            (before, sum) = (after, sum.butterfly(after).0);
        }
        sum
    }

    /// Transforms one line in place.
    pub fn line(&mut self, values: &mut [f64]) {
        for (sample, &value) in self.samples.iter_mut().zip(&*values) {
            *sample = Complex { re: Pair::splat(value), im: Pair::ZERO };
        }
        self.transform();
        values.iter_mut().zip(&self.samples).for_each(|(value, sample)| *value = sample.re.to_array()[0]);
    }
}
