//! Splits a formula into tokens.

use crate::operation::Binary;
use crate::parse::{Problem, SyntaxError, function_names};
use crate::typography::{lowered, plain};
use alloc::{string::String, vec::Vec};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Name(String),
    Operator(Binary),
    Not,
    Open,
    Close,
    Comma,
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    /// As written.
    pub text: String,
    /// In characters, from 1.
    pub column: usize,
}

/// Longer spellings come first.
const SIGNS: &[(&[&str], Binary)] = &[
    (&["**", "^"], Binary::Pow),
    (&["<=", "≤"], Binary::LessEqual),
    (&[">=", "≥"], Binary::GreaterEqual),
    (&["=="], Binary::Equal),
    (&["!=", "≠"], Binary::NotEqual),
    (&["<"], Binary::Less),
    (&[">"], Binary::Greater),
    (&["+"], Binary::Add),
    (&["-"], Binary::Sub),
    (&["*"], Binary::Mul),
    (&["/"], Binary::Div),
];

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn name_length(text: &str) -> usize {
    let continues = |c: char| starts_name(c) || c.is_ascii_digit() || ('₀'..='₉').contains(&c);
    text.find(|c| !continues(c)).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let mantissa = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.len() < digits.len() { text.len() - rest.len() } else { mantissa }
}

/// The token at the start of `text`, whose first character is `first`, and its length in bytes.
fn first_token(text: &str, first: char) -> Result<(Kind, usize), Problem> {
    if first.is_ascii_digit() || first == '.' {
        let digits = &text[..number_length(text)];
        let value = digits.parse().ok().filter(|value: &f64| value.is_finite());
        return value.map(|v| (Kind::Number(v), digits.len())).ok_or_else(|| Problem::Number(digits.into()));
    }
    if starts_name(first) {
        let name = &text[..name_length(text)];
        let kind = match name {
            "and" => Kind::Operator(Binary::And),
            "or" => Kind::Operator(Binary::Or),
            "not" => Kind::Not,
            _ => Kind::Name(name.into()),
        };
        return Ok((kind, name.len()));
    }
    for (spellings, operator) in SIGNS {
        if let Some(sign) = spellings.iter().find(|sign| text.starts_with(**sign)) {
            return Ok((Kind::Operator(*operator), sign.len()));
        }
    }
    match first {
        '(' => Ok((Kind::Open, 1)),
        ')' => Ok((Kind::Close, 1)),
        ',' => Ok((Kind::Comma, 1)),
        _ => Err(Problem::Character(first)),
    }
}

/// A dot that can only be a raised decimal point, as in 0·5 or 1·05: nobody multiplies by 0.
fn raised_point(tokens: &[Token]) -> Option<&Token> {
    let whole = |token: &Token| token.text.bytes().all(|byte| byte.is_ascii_digit());
    tokens.windows(3).find_map(|three| {
        let [left, dot, right] = three else { return None };
        let has_zero = left.text == "0" || right.text.starts_with('0');
        (dot.text == "·" && whole(left) && whole(right) && has_zero).then_some(dot)
    })
}

/// All the tokens of `written`, closed by [`Kind::End`].
pub(crate) fn tokenise(written: &str) -> Result<Vec<Token>, SyntaxError> {
    let written: Vec<char> = written.chars().collect();
    let ((text, sources), mut tokens, mut at) = (plain(&written), Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let (mut length, column) = (first.len_utf8(), sources[at] + 1);
        if !first.is_whitespace() {
            let kind;
            (kind, length) =
                first_token(&text[at..], first).map_err(|problem| SyntaxError { column, problem })?;
            tokens.push(Token {
                kind,
                text: written[sources[at]..=sources[at + length - 1]].iter().collect(),
                column,
            });
        }
        at += length;
    }
    if let Some(dot) = raised_point(&tokens) {
        return Err(SyntaxError { column: dot.column, problem: Problem::RaisedPoint });
    }
    tokens.push(Token { kind: Kind::End, text: String::new(), column: written.len() + 1 });
    Ok(tokens)
}

/// `formula` with `replacement` wherever it uses `name`, and otherwise as it was written. It may be unfinished.
pub fn substitute(formula: &str, name: &str, replacement: &str) -> String {
    // A name that is being corrected may not be a valid one.
    if formula == name {
        return replacement.into();
    }
    let written: Vec<char> = formula.chars().collect();
    let (text, sources) = plain(&written);
    let (mut result, mut copied, mut at) = (String::new(), 0, 0);
    while let Some(first) = text[at..].chars().next() {
        let end = at + first_token(&text[at..], first).map_or(first.len_utf8(), |(_, length)| length);
        let is_call = || text[end..].trim_start().starts_with('(') && function_names().any(|f| f == name);
        if text[at..end] == *name && starts_name(first) && !is_call() {
            if lowered(written[sources[at]]).is_some() {
                // The replacement may have no superscript form, so the power is spelt with `^`.
                return substitute(&text, name, replacement);
            }
            result.extend(&written[copied..sources[at]]);
            result.push_str(replacement);
            copied = sources[end - 1] + 1;
        }
        at = end;
    }
    result.extend(&written[copied..]);
    result
}
