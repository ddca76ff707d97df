//! A sum that has the same bits in whatever order or groups its terms are added.
//!
//! Each term is cut into digits at fixed powers of two, and the digits are added as integers with no
//! carry between them. The three highest places that any term reaches are kept: 80 bits or more.

const BITS: i32 = 40;
const PLACES: usize = 3;
/// Below the place of the smallest number.
const LOWEST: i32 = -28;

/// The highest place, and the sums of the digits from there down. It holds 2^23 terms.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct ExactSum(i8, [i64; PLACES]);

impl ExactSum {
    pub const ZERO: Self = Self(LOWEST as i8, [0; PLACES]);

    pub fn add(&mut self, term: f64) {
        let mut rest = term.clamp(-f64::MAX, f64::MAX);
        if !rest.is_normal() {
            return;
        }
        let top = libm::ilogb(rest).div_euclid(BITS);
        let digits = std::array::from_fn(|k| {
            let power = BITS * (top - k as i32);
            let digit = libm::scalbn(rest, -power).trunc();
            rest -= libm::scalbn(digit, power);
            digit as i64
        });
        self.merge(&Self(top as i8, digits));
    }

    pub fn merge(&mut self, other: &Self) {
        let top = self.0.max(other.0);
        let digit = |sum: &Self, k: usize| k.checked_sub(top.abs_diff(sum.0).into()).map_or(0, |k| sum.1[k]);
        *self = Self(top, std::array::from_fn(|k| digit(self, k).saturating_add(digit(other, k))));
    }

    pub fn mean(&self, count: usize) -> f64 {
        let part =
            |k: usize| libm::scalbn(self.1[k] as f64 / count as f64, BITS * (i32::from(self.0) - k as i32));
        (0..PLACES).rev().map(part).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn total<'a>(terms: impl Iterator<Item = &'a f64>) -> ExactSum {
        let mut sum = ExactSum::ZERO;
        terms.for_each(|&term| sum.add(term));
        sum
    }

    #[test]
    fn order_and_grouping_change_nothing() {
        let terms: Vec<f64> =
            (0..500).map(f64::from).map(|k| k.cos() * (90.0 * (7.0 * k).sin()).exp()).collect();
        let whole = total(terms.iter());
        let mut parts = total(terms[200..].iter());
        parts.merge(&total(terms[..200].iter().rev()));
        assert_eq!(parts, whole);
        assert!((whole.mean(1) / terms.iter().sum::<f64>() - 1.0).abs() < 1e-12);
        assert_eq!(total([1e16, 1.0, -1e16].iter()).mean(1), 1.0);
    }
}
