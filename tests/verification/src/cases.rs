//! Each scenario in `tests/cases` against the `.expect.json` beside it.

use crate::check::Check;
use crate::harness::{CASES, case, largest, lowest_density, peak, start};
use serde_json::Value;

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn check_case(name: &str) -> Vec<Check> {
    let (mut run, expect, mut checks) = (start(&case(name)), case(&format!("{name}.expect")), vec![]);
    let names: Vec<String> = run.compartments().map(String::from).collect();
    let index = |key: &String| names.iter().position(|name| name == key);
    let (first, number) = (run.totals(), |value: &Value| value.as_f64().unwrap());

    let mut errors = vec![];
    for row in expect["totals"].as_array().into_iter().flatten() {
        run.advance_to(number(&row["t"])).unwrap();
        errors.extend(
            entries(row).filter_map(|(key, total)| Some((run.totals()[index(key)?] - number(total)).abs())),
        );
    }
    if !errors.is_empty() {
        checks.push(Check::at_most(
            format!("{name}: error of the totals"),
            largest(errors),
            number(&expect["within"]),
        ));
    }
    run.advance_to(run.end()).unwrap();
    for (key, exact) in entries(&expect["field"]) {
        let (error, band) =
            (peak(&run, &format!("abs({key} - ({}))", exact.as_str().unwrap())), &expect["field_error"][key]);
        checks.push(Check::between(
            format!("{name}: error of {key}"),
            error,
            number(&band[0]),
            number(&band[1]),
        ));
    }
    for (key, growth) in entries(&expect["growth"]) {
        let rate = index(key).map_or(f64::NAN, |c| (run.totals()[c] / first[c]).ln() / run.end());
        checks.push(Check::near(
            format!("{name}: growth rate of {key}"),
            rate,
            number(&growth[0]),
            number(&growth[1]),
        ));
    }
    if let Some(outside) = expect["empty_where"].as_str() {
        let ahead = largest(names.iter().map(|u| peak(&run, &format!("abs({u})*({outside})"))));
        checks.push(Check::at_most(format!("{name}: density ahead of the front"), ahead, 1e-12));
    }
    if expect["nonnegative"] == true {
        checks.push(Check::at_least(format!("{name}: lowest density"), lowest_density(&run), 0.0));
    }
    if expect["closed"] == true {
        let kept = (run.totals().iter().sum::<f64>() + run.exited()) / first.iter().sum::<f64>();
        checks.push(Check::at_most(format!("{name}: drift of present + exited"), (kept - 1.0).abs(), 1e-12));
    }
    checks
}

pub fn checks() -> Vec<Check> {
    let files =
        std::fs::read_dir(CASES).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> =
        files.filter_map(|file| Some(file.strip_suffix(".expect.json")?.into())).collect();
    names.sort();
    names.iter().flat_map(|name| check_case(name)).collect()
}
