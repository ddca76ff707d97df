//! Each scenario in `tests/cases` against the `.expect.json` beside it.

use crate::check::Check;
use crate::harness::{CASES, case, largest, lowest_density, peak, start};
use serde_json::Value;

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn check_case(name: &str) -> Vec<Check> {
    let (mut run, expect, mut checks) = (start(&case(name)), case(&format!("{name}.expect")), vec![]);
    if expect["answer"].is_object() {
        return check_answer(name, &expect);
    }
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
    let solved = run.simulation().statistics();
    if solved.solves > 0 {
        checks.push(Check::at_most(
            format!("{name}: largest share rescaled after a solve"),
            solved.imbalance,
            1e-9,
        ));
    }
    checks
}

/// A case with an `answer`, whose keys are `totals.ROW.NAME` and `range.NAME`, which must get no warning unless it has `or_says`.
fn check_answer(name: &str, expect: &Value) -> Vec<Check> {
    let option = |flag: &str| {
        let mut words = expect["command"].as_array()?.iter().skip_while(|word| *word != flag);
        words.nth(1)?.as_str()?.parse::<f64>().ok()
    };
    let (mut run, mut checks) = (start(&case(name)), vec![]);
    let end = option("--until").unwrap_or(run.end());
    let every = option("--every").unwrap_or(end / 100.0);
    for (key, answer) in entries(&expect["answer"]) {
        let (time, compartment) = match key.split('.').collect::<Vec<_>>()[..] {
            ["totals", row, compartment] if row != "-1" => (row.parse::<f64>().unwrap() * every, compartment),
            [.., compartment] => (end, compartment),
            [] => unreachable!(),
        };
        run.advance_to(time).unwrap();
        let c = run.compartments().position(|name| name == compartment).unwrap();
        let (what, measured) = match key.starts_with("range") {
            true => ("range", peak(&run, compartment) + peak(&run, &format!("-{compartment}"))),
            false => ("total", run.totals()[c]),
        };
        let what = format!("{name}: {what} of {compartment} at t = {time}");
        checks.push(Check::near(what, measured, answer[0].as_f64().unwrap(), answer[1].as_f64().unwrap()));
    }
    run.advance_to(end).unwrap();
    let warnings = run.notes().iter().filter(|note| note.warning).count() as f64;
    match run.notes().iter().find(|note| note.nodes.is_some()).filter(|_| expect["or_says"].is_string()) {
        Some(_) => vec![Check::near(format!("{name}: warnings, with the nodes to use"), warnings, 1.0, 0.0)],
        None => {
            checks.into_iter().chain([Check::at_most(format!("{name}: warnings"), warnings, 0.0)]).collect()
        }
    }
}

pub fn checks() -> Vec<Check> {
    let files =
        std::fs::read_dir(CASES).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> =
        files.filter_map(|file| Some(file.strip_suffix(".expect.json")?.into())).collect();
    names.sort();
    names.iter().flat_map(|name| check_case(name)).collect()
}
