//! The part of a line of nodes where anyone is. The empty nodes around it need no work.

use core::ops::Range;

const RUN: usize = 8;

/// A run of nodes outside which all values are 0.
#[derive(Clone, Copy)]
pub(crate) struct Occupied {
    start: usize,
    end: usize,
}

impl Occupied {
    pub const NOWHERE: Self = Self { start: usize::MAX, end: 0 };

    pub fn of(values: &[f64]) -> Self {
        let is_empty = |run: &&[f64; RUN]| run.iter().fold(0, |bits, value| bits | value.to_bits()) == 0;
        let start = RUN * values.as_chunks().0.iter().take_while(is_empty).count();
        let end =
            values.len() - RUN * values[start..].as_rchunks().1.iter().rev().take_while(is_empty).count();
        let within = |node: &usize| values[*node] != 0.0;
        match ((start..end).find(within), (start..end).rfind(within)) {
            (Some(first), Some(last)) => Self::from(first..last + 1),
            _ => Self::NOWHERE,
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// With a node more on each side, on a line of `length` nodes.
    pub fn widened(self, length: usize, periodic: bool) -> Self {
        match self {
            Self { end: 0, .. } => self,
            Self { start, end } if periodic && (start == 0 || end == length) => Self::from(0..length),
            Self { start, end } => Self::from(start.saturating_sub(1)..length.min(end + 1)),
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start.min(self.end)..self.end
    }
}

impl From<Range<usize>> for Occupied {
    fn from(Range { start, end }: Range<usize>) -> Self {
        Self { start, end }
    }
}

#[test]
fn it_runs_from_the_first_value_to_the_last() {
    for length in 1..30 {
        assert!(Occupied::of(&[0.0; 30][..length]).range().is_empty());
        for (first, last) in (0..length).flat_map(|last| (0..=last).map(move |first| (first, last))) {
            let mut values = [0.0; 30];
            (values[first], values[last]) = (1e-300, f64::NAN);
            assert_eq!(Occupied::of(&values[..length]).range(), first..last + 1);
        }
    }
}
