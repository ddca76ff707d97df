//! `epifield run --check`.

use crate::failure::Result;
use crate::messages::Remark;
use crate::output::{self, Folder};
use epifield_scenario::Run;
use std::io::Write;

/// Compares `run`'s scenario with a finer copy up to `end`, prints the shifts, and writes them as `check.json`.
pub fn write(folder: &Folder, run: &Run, end: f64) -> Result {
    let check = epifield_analysis::check(run, end)?;
    let (nodes, steps) = (check.nodes, check.steps);
    let mut lines = vec![
        Remark::Checked {
            percent: percent(check.shift),
            nodes: nodes[0],
            finer_nodes: nodes[1],
            steps: steps[0],
            finer_steps: steps[1],
        }
        .to_string(),
    ];
    for total in &check.totals {
        let (name, original, finer) = (total.name.clone(), total.original, total.finer);
        lines.push(format!("  {}", Remark::Shift { name, original, finer, percent: percent(total.shift) }));
    }
    lines.extend(check.note.iter().map(ToString::to_string));
    folder.write("check.json", |file| writeln!(file, "{:#}", serde_json::json!(check)))?;
    output::print(&(lines.join("\n") + "\n"))
}

/// To two significant digits.
fn percent(share: f64) -> f64 {
    format!("{:.1e}", 100.0 * share).parse().unwrap_or(100.0 * share)
}
