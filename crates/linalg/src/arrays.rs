//! Small arrays for inner loops. The compiler doesn't always inline `core`'s own `from_fn` and `map`,
//! and then it neither unrolls them nor drops their bounds checks.

/// As `core::array::from_fn`.
#[inline(always)]
pub fn from_fn<T: Copy, const N: usize>(mut value: impl FnMut(usize) -> T) -> [T; N] {
    if N == 0 {
        return core::array::from_fn(value);
    }
    let (mut array, mut index) = ([value(0); N], 1);
    while index < N {
        array[index] = value(index);
        index += 1;
    }
    array
}

/// For arrays.
pub trait Each<T, const N: usize> {
    /// As `map`.
    fn each<U: Copy>(self, value: impl FnMut(T) -> U) -> [U; N];
}

impl<T: Copy, const N: usize> Each<T, N> for [T; N] {
    #[inline(always)]
    fn each<U: Copy>(self, mut value: impl FnMut(T) -> U) -> [U; N] {
        from_fn(
            #[inline(always)]
            |index| value(self[index]),
        )
    }
}
