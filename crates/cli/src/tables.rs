//! The CSV files that `epifield run` writes.

use crate::failure::Result;
use crate::output::{Folder, inert, shortest};
use epifield_scenario::Run;

/// A row for each time so far. Each starts with its time.
#[derive(Default)]
pub struct Tables {
    totals: Vec<Vec<f64>>,
    flows: Vec<Vec<f64>>,
    /// The time, and each district's totals.
    districts: Vec<(f64, Vec<Vec<f64>>)>,
}

/// Each flow by its ends, such as `S to I`. No two are the same.
fn flow_headers(run: &Run) -> Vec<String> {
    let mut headers = vec![String::from("t")];
    for (index, [from, to]) in run.scenario().flows().enumerate() {
        let header = match (from, to) {
            (Some(from), Some(to)) => format!("{from} to {to}"),
            (Some(from), None) => format!("from {from}"),
            (None, to) => format!("to {}", to.unwrap_or_default()),
        };
        let is_taken = headers.contains(&header);
        headers.push(if is_taken { format!("{header} (flows[{index}])") } else { header });
    }
    headers.push("infections".into());
    headers
}

/// The densities at each node.
fn write_final(folder: &Folder, run: &Run, names: &[String]) -> Result {
    let axes = run.coordinates();
    let mut headers = [&["x", "y", "z"].map(String::from)[..axes.len()], names].concat();
    let mut columns = [axes, run.fields()].concat();
    if let Some(degrees) = run.degrees() {
        columns.extend([0, 1].map(|k| degrees.iter().map(|point| point[k]).collect()));
        headers.extend(["lon", "lat"].map(String::from));
    }
    let rows = (0..columns[0].len()).map(|node| columns.iter().map(move |column| column[node]));
    folder.table("final.csv", &headers, rows)
}

impl Tables {
    pub fn record(&mut self, time: f64, run: &Run) {
        self.totals.push([vec![time], run.totals(), vec![run.exited()]].concat());
        let ledger = run.ledger();
        self.flows.push([vec![time], ledger.flows, vec![ledger.infections]].concat());
        self.districts.push((time, run.district_totals()));
    }

    pub fn write(self, folder: &Folder, run: &Run) -> Result {
        let names: Vec<String> = run.compartments().map(String::from).collect();
        folder.table("totals.csv", &[&["t".into()], &names[..], &["exited".into()]].concat(), self.totals)?;
        folder.table("flows.csv", &flow_headers(run), self.flows)?;
        let districts: Vec<String> = run.district_names().map(inert).collect();
        if !districts.is_empty() {
            let rows = self.districts.iter().flat_map(|(time, totals)| {
                let row = |(name, totals): (&String, &Vec<f64>)| {
                    [vec![shortest(*time), name.clone()], totals.iter().copied().map(shortest).collect()]
                        .concat()
                };
                districts.iter().zip(totals).map(row)
            });
            folder.text_table(
                "districts.csv",
                &[&["t".into(), "district".into()], &names[..]].concat(),
                rows,
            )?;
        }
        write_final(folder, run, &names)
    }
}
