//! R0 and the share of runs that die out, for the scenarios in `tests/cases/analysis`.

use crate::check::Check;
use crate::harness::{case, start};
use epifield_analysis::{Member, r0, threshold};

/// Compares `measured` with the value and the margin that the case expects at `key`.
fn expected(name: &str, key: &str, what: &str, measured: f64) -> Check {
    let answer = &case(&format!("analysis/{name}.expect"))["answer"][key];
    let [value, margin] = [0, 1].map(|k| answer[k].as_f64().unwrap());
    Check::near(format!("{name}: {what}"), measured, value, margin)
}

pub fn checks() -> Vec<Check> {
    let run = |name: &str| start(&case(&format!("analysis/{name}")));
    let mut checks: Vec<Check> = ["r0-all-vaccinated", "r0-sis-uneven", "r0-seasonal-mosquitoes"]
        .map(|name| expected(name, "r0", "R0", r0(&run(name)).unwrap().r0))
        .into();
    let herd = threshold(&run("r0-all-vaccinated"), "p").unwrap();
    checks.push(Check::near("r0-all-vaccinated: herd-immunity threshold", herd, 1.0 - 52.02 / 260.0, 1e-3));
    let endemic = run("r0-endemic-is-not-dead");
    let died_out = Member::run(&endemic, 0, &[endemic.end()]).unwrap().died_out.unwrap();
    checks.push(expected("r0-endemic-is-not-dead", "diedOut.share", "share that died out", died_out.into()));
    checks
}
