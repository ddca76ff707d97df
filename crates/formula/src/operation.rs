//! What each operation means. All go through `libm`, so that every target gives the same bits.

/// An operation on one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Unary {
    Neg,
    Not,
    Sin,
    Cos,
    Tan,
    Tanh,
    Exp,
    Ln,
    Log10,
    Sqrt,
    Abs,
    Floor,
}

/// An operation on two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    /// 0/0 is 0.
    Div,
    Pow,
    Min,
    Max,
    Atan2,
    Mod,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    /// The first value if it is finite, or else the second.
    FiniteOr,
}

/// 1 or 0, but NaN if an operand is: a comparison must not hide one.
#[inline(always)]
fn truth(holds: bool, a: f64, b: f64) -> f64 {
    if a.is_nan() | b.is_nan() { f64::NAN } else { f64::from(u8::from(holds)) }
}

#[inline(always)]
pub(crate) fn select(condition: f64, then: f64, otherwise: f64) -> f64 {
    let chosen = if condition == 0.0 { otherwise } else { then };
    if condition.is_nan() { condition } else { chosen }
}

/// Defines an operation on single values, and on slices with the dispatch outside the loop.
macro_rules! meanings {
    ($kind:ident($($x:ident),+) { $($name:ident => $value:expr,)+ } $each:tt) => {
        impl $kind {
            pub(crate) fn apply(self, $($x: f64),+) -> f64 {
                match self { $(Self::$name => $value,)+ }
            }

            pub(crate) fn apply_each(self, out: &mut [f64], $($x: &[f64]),+) {
                match self { $(Self::$name => meanings!(@loop out, $each, $value),)+ }
            }
        }
    };
    (@loop $out:ident, [$a:ident], $value:expr) => {
        $out.iter_mut().zip($a).for_each(|(out, &$a)| *out = $value)
    };
    (@loop $out:ident, [$a:ident, $b:ident], $value:expr) => {
        $out.iter_mut().zip($a).zip($b).for_each(|((out, &$a), &$b)| *out = $value)
    };
}

meanings!(Unary(a) {
    Neg => -a,
    Not => truth(a == 0.0, a, a),
    Sin => libm::sin(a),
    Cos => libm::cos(a),
    Tan => libm::tan(a),
    Tanh => libm::tanh(a),
    Exp => libm::exp(a),
    Ln => libm::log(a),
    Log10 => libm::log10(a),
    Sqrt => libm::sqrt(a),
    Abs => a.abs(),
    Floor => libm::floor(a),
} [a]);

meanings!(Binary(a, b) {
    Add => a + b,
    Sub => a - b,
    Mul => a * b,
    Div => a / if (a == 0.0) & (b == 0.0) { 1.0 } else { b },
    Pow => libm::pow(a, b),
    Min => if (a < b) | a.is_nan() { a } else { b },
    Max => if (a > b) | a.is_nan() { a } else { b },
    Atan2 => libm::atan2(a, b),
    Mod => a - b * libm::floor(a / b),
    Less => truth(a < b, a, b),
    LessEqual => truth(a <= b, a, b),
    Greater => truth(a > b, a, b),
    GreaterEqual => truth(a >= b, a, b),
    Equal => truth(a == b, a, b),
    NotEqual => truth(a != b, a, b),
    And => select(a, truth(b != 0.0, b, b), 0.0),
    Or => select(a, 1.0, truth(b != 0.0, b, b)),
    FiniteOr => if a.is_finite() { a } else { b },
} [a, b]);

impl Binary {
    pub(crate) fn is_comparison(self) -> bool {
        use Binary::*;
        matches!(self, Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual)
    }
}
