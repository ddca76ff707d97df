//! Guesses what a mistyped name was meant to be.

const LISTED: usize = 12;

/// Splits `name` into known names, as in `SI` or `betaSI`.
fn as_product<'a>(mut name: &str, known: &[&'a str]) -> Option<Vec<&'a str>> {
    let mut factors = vec![];
    while !name.is_empty() {
        let factor =
            known.iter().filter(|k| !k.is_empty() && name.starts_with(**k)).max_by_key(|k| k.len())?;
        name = &name[factor.len()..];
        factors.push(*factor);
    }
    Some(factors)
}

fn closest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let (name, length) = (name.to_lowercase(), name.chars().count());
    let distance = |known: &str| {
        let known = known.to_lowercase();
        let extends =
            length >= 4 && known.len() >= 3 && (known.starts_with(&name) || name.starts_with(&known));
        strsim::osa_distance(&name, &known).min(if extends { 1 } else { usize::MAX })
    };
    let candidates = known.iter().filter(|_| length <= 64).map(|&known| (distance(known), known));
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
    match (as_product(name, known), closest(name, known)) {
        (Some(factors), _) => format!("did you mean `{}`?", factors.join("*")),
        (_, Some(meant)) => format!("did you mean `{meant}`?"),
        _ => format!("add it to `parameters`, or {}", advice(name, known)),
    }
}
