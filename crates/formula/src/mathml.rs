//! Typesets a formula as MathML. Names hold only letters, digits and `_`, so nothing needs escaping.

use crate::operation::{Binary, Unary};
use crate::parse::{FUNCTIONS, Formula, NEGATION, NOT, Term, precedence, take};
use alloc::{format, string::String, vec::Vec};

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ kappa κ lambda λ mu μ nu ν \
    xi ξ pi π rho ρ sigma σ tau τ phi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Sigma Σ Phi Φ Omega Ω";

/// Binds more tightly than any operator.
const ATOM: u8 = 9;

/// Markup, and how tightly its outermost operator binds.
type Piece = (String, u8);

/// A name as a symbol: `beta` is β, and `mu2`, `q_I` and `qI` have subscripts.
pub fn name_mathml(name: &str) -> String {
    let name: String = name.chars().filter(|&c| c.is_alphanumeric() || c == '_').collect();
    let starts_subscript =
        |&(at, c): &(usize, char)| at > 0 && (c == '_' || c.is_ascii_digit() || c.is_uppercase());
    let (stem, subscript) =
        name.split_at(name.char_indices().find(starts_subscript).map_or(name.len(), |(at, _)| at));
    let mut letters = GREEK.split(' ').skip_while(|&word| word != stem);
    let symbol = letters.nth(1).filter(|letter| !letter.is_ascii()).unwrap_or(stem);
    match subscript.trim_start_matches('_') {
        "" => format!("<mi>{symbol}</mi>"),
        subscript => format!("<msub><mi>{symbol}</mi><mtext>{subscript}</mtext></msub>"),
    }
}

fn bracketed((markup, binding): Piece, needed: u8) -> String {
    if binding >= needed { markup } else { format!("<mrow><mo>(</mo>{markup}<mo>)</mo></mrow>") }
}

fn call<const N: usize>(term: &Term, arguments: [Piece; N]) -> Piece {
    let name = FUNCTIONS.iter().find(|(_, known)| known == term).map_or("", |(name, _)| name);
    let list = bracketed((arguments.map(|(markup, _)| markup).join("<mo>,</mo>"), 0), ATOM);
    (format!("<mi>{name}</mi>{list}"), precedence(Binary::Pow))
}

fn unary(op: Unary, a: Piece) -> Piece {
    match op {
        Unary::Neg => (format!("<mrow><mo>−</mo>{}</mrow>", bracketed(a, NEGATION - 1)), NEGATION),
        Unary::Not => (format!("<mo>not</mo>{}", bracketed(a, NOT)), NOT),
        Unary::Sqrt => (format!("<msqrt>{}</msqrt>", a.0), ATOM),
        Unary::Abs => (format!("<mrow><mo>|</mo>{}<mo>|</mo></mrow>", a.0), ATOM),
        _ => call(&Term::Unary(op), [a]),
    }
}

fn binary(op: Binary, a: Piece, b: Piece) -> Piece {
    let binding = precedence(op);
    let sign = match op {
        Binary::Div => return (format!("<mfrac><mrow>{}</mrow><mrow>{}</mrow></mfrac>", a.0, b.0), binding),
        Binary::Pow => {
            return (
                format!("<msup><mrow>{}</mrow><mrow>{}</mrow></msup>", bracketed(a, ATOM), b.0),
                binding,
            );
        }
        Binary::Mul if !b.0.starts_with("<mn>") && !b.0.starts_with("<msup><mrow><mn>") => {
            "<mspace width=\"0.17em\"></mspace>"
        }
        Binary::Mul => "<mo>⋅</mo>",
        Binary::Add => "<mo>+</mo>",
        Binary::Sub => "<mo>−</mo>",
        Binary::Less => "<mo>&lt;</mo>",
        Binary::LessEqual => "<mo>≤</mo>",
        Binary::Greater => "<mo>&gt;</mo>",
        Binary::GreaterEqual => "<mo>≥</mo>",
        Binary::Equal => "<mo>=</mo>",
        Binary::NotEqual => "<mo>≠</mo>",
        Binary::And => "<mo>and</mo>",
        Binary::Or => "<mo>or</mo>",
        _ => return call(&Term::Binary(op), [a, b]),
    };
    let right =
        if b.1 == NEGATION { ATOM } else { binding + u8::from(op != Binary::Mul && op != Binary::Add) };
    (format!("{}{sign}{}", bracketed(a, binding), bracketed(b, right)), binding)
}

impl Formula {
    /// The content of a `<math>` element. With `as_factor`, a sum or a negation is bracketed.
    pub fn mathml(&self, as_factor: bool) -> String {
        let mut stack: Vec<Piece> = Vec::new();
        for term in &self.postfix {
            let piece = match term {
                Term::Number(value) => (format!("<mn>{value}</mn>"), ATOM),
                Term::Name { name, .. } => (name_mathml(name), ATOM),
                Term::Unary(op) => take(&mut stack, |[a]| unary(*op, a)),
                Term::Binary(op) => take(&mut stack, |[a, b]| binary(*op, a, b)),
                Term::If => take(&mut stack, |arguments: [Piece; 3]| call(term, arguments)),
                Term::Total => take(&mut stack, |arguments: [Piece; 1]| call(term, arguments)),
            };
            stack.push(piece);
        }
        let whole = stack.swap_remove(0);
        let negated = whole.0.starts_with("<mrow><mo>−");
        let needed = if negated { ATOM } else { precedence(Binary::Mul) };
        bracketed(whole, if as_factor { needed } else { 0 })
    }
}
