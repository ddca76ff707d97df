//! Says what is wrong with a formula, and guesses what was meant.

use crate::messages::FormulaProblem as Says;
use epifield_formula::{Problem, function_names, name_mathml};
use epifield_message::{Advice, advice, closest};

/// No guess is made at a longer name, in bytes.
const LONGEST: usize = 128;

/// `name` as a product of known names, as in `SI`, `betaSI`, or `βSI` where `beta` is known.
fn product(mut name: &str, known: &[&str]) -> Option<String> {
    let mut factors = vec![];
    while let Some(first) = name.chars().next().filter(|_| name.len() <= LONGEST) {
        let (letter, rest) = name.split_at(first.len_utf8());
        let spelt = known.iter().filter(|k| !k.is_empty() && name.starts_with(**k)).max_by_key(|k| k.len());
        name = spelt.map_or(rest, |factor| &name[factor.len()..]);
        factors.push(*spelt.or_else(|| known.iter().find(|k| name_mathml(k) == name_mathml(letter)))?);
    }
    name.is_empty().then(|| factors.join("*"))
}

/// Why a formula doesn't parse. `known` has the names that it may use.
pub(crate) fn syntax(problem: Problem, known: &[&str]) -> Says {
    match problem {
        Problem::Character(found) => match found {
            '=' => Says::SingleEquals,
            '|' => Says::Bar,
            '&' => Says::Misspelt { found, meant: "`and`" },
            '!' => Says::Misspelt { found, meant: "`not`" },
            '%' => Says::Misspelt { found, meant: "mod(a, b)" },
            '√' => Says::Misspelt { found, meant: "sqrt(...)" },
            '[' | ']' | '{' | '}' => Says::Bracket { found },
            _ => Says::Character { found: format!("{found:?}") },
        },
        Problem::Number(text) => Says::Number { text },
        Problem::EndsEarly => Says::EndsEarly,
        Problem::MissingValue(before) => Says::MissingValue { before },
        Problem::MissingOperator(meant) => Says::MissingOperator { meant },
        Problem::Uncalled(name) => Says::Uncalled { name },
        Problem::RaisedPoint => Says::RaisedPoint,
        Problem::Unclosed => Says::Unclosed,
        Problem::Unopened => Says::Unopened,
        Problem::Comma => Says::Comma,
        Problem::Chained => Says::Chained,
        Problem::UnknownFunction(name) => match product(&name, known) {
            Some(meant) => Says::NotAFunction { name, meant },
            None => {
                Says::UnknownFunction { advice: advice(&name, &function_names().collect::<Vec<_>>()), name }
            }
        },
        Problem::Arguments { name, wanted: 1, given } => Says::OneArgument { name, given },
        Problem::Arguments { name, wanted, given } => Says::Arguments { name, wanted, given },
        Problem::LoneArgument(name) => Says::LoneArgument { name },
        Problem::TooLong(limit) => Says::TooLong { limit },
        Problem::TooDeep(limit) => Says::TooDeep { limit },
    }
}

/// Why a name has no meaning. It may be a product without its `*`.
pub(crate) fn unknown_name(name: String, known: &[&str]) -> Says {
    match name.as_str() {
        "y" | "z" => Says::NoAxis { name },
        "e" => Says::Euler,
        "lon" | "lat" => Says::NoDegrees { name },
        _ if function_names().any(|function| function == name) => Says::FunctionAsName { name },
        _ => match product(&name, known).or_else(|| closest(&name, known).map(String::from)) {
            Some(meant) => Says::Mistyped { name, advice: Advice::DidYouMean { name: meant } },
            None => Says::Undeclared { advice: advice(&name, known), name },
        },
    }
}
