//! Guesses what a mistyped name was meant to be.

const LISTED: usize = 12;
/// No guess is made at a longer name, in bytes.
const LONGEST: usize = 128;

crate::messages! {
    /// What to write in place of an unknown name.
    pub enum Advice {
        DidYouMean { name: String } = "did you mean `{name}`?",
        NoChoices = "there are none",
        OneOf { names: Vec<String> } = "use one of `{names:`, `}`",
        OneOfMany { names: Vec<String> } = "use one of `{names:`, `}`, ...",
    }
}

/// The known name that is fewest slips of typing away, if one is near.
pub fn closest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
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

/// The closest name, or else the choices.
pub fn advice(name: &str, known: &[&str]) -> Advice {
    let names = known.iter().take(LISTED).map(|&name| name.into()).collect();
    match closest(name, known) {
        Some(meant) => Advice::DidYouMean { name: meant.into() },
        None if known.is_empty() => Advice::NoChoices,
        None if known.len() > LISTED => Advice::OneOfMany { names },
        None => Advice::OneOf { names },
    }
}
