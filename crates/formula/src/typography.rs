//! Turns what papers and word processors make of a formula into its plain spelling.

use alloc::{string::String, vec::Vec};

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾˙ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ";
const LOWERED: &[u8] = b"0123456789+-().abcdefghijklmnoprstuvwxyz";
/// In the order of Unicode's mathematical alphabets.
const GREEK: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";

/// The plain form of a superscript.
pub(crate) fn lowered(c: char) -> Option<char> {
    if c.is_ascii() {
        return None;
    }
    RAISED.chars().zip(LOWERED).find(|&(raised, _)| raised == c).map(|(_, &plain)| plain.into())
}

/// The plain form of a character, or nothing for one that has no width and no meaning.
fn substitute(c: char) -> Option<char> {
    let code = u32::from(c);
    match c {
        '\u{ad}'
        | '\u{200b}'..='\u{200f}'
        | '\u{202a}'..='\u{202e}'
        | '\u{2060}'
        | '\u{2061}'
        | '\u{feff}' => None,
        '−' | '\u{2010}'..='\u{2014}' => Some('-'),
        '×' | '·' | '⋅' | '∙' | '•' | '∗' | '✕' | '⨯' | '\u{2062}' => Some('*'),
        '÷' | '∕' | '⁄' => Some('/'),
        '⩽' => Some('≤'),
        '⩾' => Some('≥'),
        'ℎ' => Some('h'),
        // Full-width forms; then the bold and italic alphabets of equation editors, Latin and Greek.
        '！'..='～' => char::from_u32(code - 0xfee0),
        '𝐀'..='𝚣' => ('A'..='Z').chain('a'..='z').nth((code - 0x1d400) as usize % 52),
        '𝚨'..='𝟉' => GREEK.chars().nth((code - 0x1d6a8) as usize % 58),
        _ => Some(c),
    }
}

/// The plain text and, for each of its bytes, the index of the character that it came from.
/// A run of superscripts becomes `^(...)`.
pub(crate) fn plain(written: &[char]) -> (String, Vec<usize>) {
    let (mut text, mut sources) = (String::new(), Vec::new());
    let is_raised = |index: usize| written.get(index).is_some_and(|&c| lowered(c).is_some());
    for (index, &c) in written.iter().enumerate() {
        if is_raised(index) && !is_raised(index.wrapping_sub(1)) {
            text.push_str("^(");
        }
        text.extend(lowered(c).or_else(|| substitute(c)));
        if is_raised(index) && !is_raised(index + 1) {
            text.push(')');
        }
        sources.resize(text.len(), index);
    }
    (text, sources)
}
