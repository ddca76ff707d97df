//! Prints the verification table. `cargo test` runs the same checks.

mod accuracy;
mod analysis;
mod cases;
mod check;
mod classics;
mod harness;
mod meshes;
mod orders;
mod porous;
mod random;
mod semilinear;
mod signorini;
mod stochastic;

use check::Check;

macro_rules! groups {
    ($($module:ident: $title:literal,)*) => {
        const GROUPS: &[(&str, fn() -> Vec<Check>)] = &[$(($title, $module::checks)),*];
        $(
            #[test]
            fn $module() {
                let checks = $module::checks();
                let failed: Vec<String> = checks.iter().filter(|check| !check.passes()).map(Check::to_string).collect();
                assert!(!checks.is_empty() && failed.is_empty(), "{}", failed.join("\n"));
            }
        )*
    };
}

groups! {
    cases: "Cases in `tests/cases`",
    orders: "Orders of convergence",
    accuracy: "`auto` at its default tolerance",
    random: "Random models against DOP853",
    signorini: "Signorini SIR",
    porous: "Porous-medium SEIR",
    stochastic: "Stochastic SI",
    semilinear: "Semilinear SIR",
    classics: "Classic results",
    analysis: "R0 and extinction",
    meshes: "Triangle meshes",
}

fn main() {
    println!(
        "# Verification\n\n`make verification` writes this page from `tests/verification`; `make test` runs the same checks.\n"
    );
    println!("| Check | Measured | Required | |\n|---|---|---|---|");
    let only = std::env::args().nth(1).unwrap_or_default();
    for (title, checks) in GROUPS.iter().filter(|(title, _)| title.contains(&only)) {
        println!("| **{title}** | | | |");
        checks().iter().for_each(|check| println!("{check}"));
    }
}
