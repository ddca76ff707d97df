//! Guesses what a mistyped name was meant to be.

use epifield_formula::name_mathml;

const LISTED: usize = 12;
/// No guess is made at a longer name, in bytes.
const LONGEST: usize = 128;

/// `name` as a product of known names, as in `SI`, `betaSI`, or `βSI` where `beta` is known.
pub(crate) fn product(mut name: &str, known: &[&str]) -> Option<String> {
    let mut factors = vec![];
    while let Some(first) = name.chars().next().filter(|_| name.len() <= LONGEST) {
        let (letter, rest) = name.split_at(first.len_utf8());
        let spelt = known.iter().filter(|k| !k.is_empty() && name.starts_with(**k)).max_by_key(|k| k.len());
        name = spelt.map_or(rest, |factor| &name[factor.len()..]);
        factors.push(*spelt.or_else(|| known.iter().find(|k| name_mathml(k) == name_mathml(letter)))?);
    }
    name.is_empty().then(|| factors.join("*"))
}

fn closest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let (name, length) = (name.to_lowercase(), name.chars().count());
    let distance = |known: &str| {
        let known = known.to_lowercase();
        let extends =
            length >= 4 && known.len() >= 3 && (known.starts_with(&name) || name.starts_with(&known));
        strsim::osa_distance(&name, &known).min(if extends { 1 } else { usize::MAX })
    };
    let candidates = known
        .iter()
        .filter(|known| name.len().max(known.len()) <= LONGEST)
        .map(|&known| (distance(known), known));
    candidates
        .filter(|&(distance, _)| distance <= (length + 1) / 3)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, k)| k)
}

/// "did you mean ...?", or the choices.
pub(crate) fn advice(name: &str, known: &[&str]) -> String {
    match (closest(name, known), known) {
        (Some(meant), _) => format!("did you mean `{meant}`?"),
        (None, []) => "there are none".into(),
        (None, _) => {
            let listed: Vec<String> = known.iter().take(LISTED).map(|name| format!("`{name}`")).collect();
            format!("use one of {}{}", listed.join(", "), if known.len() > LISTED { ", ..." } else { "" })
        }
    }
}

/// As [`advice`], for a name in a formula, which may also be a product without its `*`.
pub(crate) fn formula_advice(name: &str, known: &[&str]) -> String {
    match product(name, known).as_deref().or_else(|| closest(name, known)) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("add it to `parameters`, or {}", advice(name, known)),
    }
}
