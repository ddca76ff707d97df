//! A run saved at a moment, as JSON, from which it resumes exactly. `docs/sharing.md` gives the format.

use crate::history::Series;
use crate::messages::SessionProblem;
use crate::session::Session;
use base64::prelude::{BASE64_STANDARD, Engine};
use epifield_scenario::files::{decode, from_json};
use epifield_scenario::interactive::{Bookmark, Firing};
use epifield_scenario::{Error, Scenario};
use epifield_solver::{Checkpoint, Findings, Ledger};
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
/// The clock is within one step of the saved state, or a few if step control has changed since.
const MOST_STEPS: u64 = 100;

#[derive(Deserialize)]
struct Header {
    checkpoint: u32,
}

/// Each list of numbers is little-endian f64 in base64, which is exact and quick to read.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    checkpoint: u32,
    /// The clock.
    t: f64,
    /// As text, so that it is read like any other scenario.
    scenario: String,
    /// How many of its events had happened.
    events: usize,
    /// The times at which their conditions had turned true.
    #[serde(default)]
    firings: Vec<Firing>,
    /// The end of the solver's last step at or before `t`, and the state of step control there.
    time: f64,
    #[serde(rename = "rung")]
    step_level: u32,
    /// For each term, what it keeps from step to step.
    #[serde(default)]
    memory: Vec<String>,
    /// For each compartment: its density, then the nodes that people are crossing, each followed by its multiplier.
    fields: Vec<String>,
    outflow: Vec<String>,
    /// `flows`, `exited`, `noise` and `edited`.
    ledger: Vec<String>,
    /// The chart so far: times, exited, infections, then each compartment's total.
    history: Vec<String>,
    /// The rate of the infections at those times. Without it, their differences stand in.
    incidence: Option<String>,
    /// What the run's notes are made from.
    #[serde(default)]
    findings: Findings,
}

fn pack(values: &[f64]) -> String {
    BASE64_STANDARD.encode(values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>())
}

/// The lists under `key`, if they are finite and their lengths are as `fits` wants.
fn unpack(key: &str, lists: &[String], fits: impl Fn(&[usize]) -> bool) -> Result<Vec<Vec<f64>>, Error> {
    let numbers = |text: &String| {
        let bytes = BASE64_STANDARD.decode(text).ok().filter(|bytes| bytes.len().is_multiple_of(8))?;
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|&chunk| Some(f64::from_le_bytes(chunk)).filter(|value| value.is_finite()))
            .collect()
    };
    let lists: Option<Vec<Vec<f64>>> = lists.iter().map(numbers).collect();
    lists.filter(|lists| fits(&lists.iter().map(Vec::len).collect::<Vec<_>>())).ok_or_else(|| damaged(key))
}

/// By central differences, or one-sided ones at the ends.
fn slopes(times: &[f64], values: &[f64]) -> Vec<f64> {
    let slope = |k: usize| {
        let (before, after) = (k.saturating_sub(1), (k + 1).min(times.len() - 1));
        if times[after] > times[before] {
            (values[after] - values[before]) / (times[after] - times[before])
        } else {
            0.0
        }
    };
    (0..times.len()).map(slope).collect()
}

fn damaged(key: &str) -> Error {
    Error::input(key, SessionProblem::Damaged)
}

/// Whether a file is a checkpoint, not a scenario.
pub fn is_checkpoint(bytes: &[u8]) -> bool {
    const START: &[u8] = b"{\"checkpoint\"";
    // That skips white space, a byte-order mark and the zeros of UTF-16.
    bytes.iter().filter(|byte| byte.is_ascii_graphic()).take(START.len()).eq(START)
}

impl Session {
    pub fn checkpoint(&self) -> String {
        let (run, Bookmark { state, events, firings }) = (self.run(), self.run().bookmark());
        let (Ledger { flows, exited, noise, edited, .. }, series) =
            (&state.ledger, &self.live.history.series);
        let past = series.times.partition_point(|&time| time <= run.time());
        let crossings = |pairs: &Vec<(usize, f64)>| {
            pack(&pairs.iter().flat_map(|&(node, outflow)| [node as f64, outflow]).collect::<Vec<_>>())
        };
        let file = File {
            checkpoint: VERSION,
            t: run.time(),
            scenario: self.with_pinned(self.document()).to_json(),
            events,
            firings,
            time: state.time,
            step_level: state.step_level,
            memory: state.memory.iter().map(|list| pack(list)).collect(),
            fields: state.fields.iter().map(|field| pack(field)).collect(),
            outflow: state.outflow.iter().map(crossings).collect(),
            ledger: [flows, exited, noise, edited].map(|entries| pack(entries)).into(),
            history: [&series.times, &series.exited, &series.infections]
                .into_iter()
                .chain(&series.totals)
                .map(|column| pack(&column[..past]))
                .collect(),
            incidence: Some(pack(&series.incidence[..past])),
            findings: state.findings.clone(),
        };
        serde_json::to_string_pretty(&file).unwrap_or_default()
    }

    /// Opens a scenario, or resumes a checkpoint.
    pub fn open(bytes: &[u8]) -> Result<Self, Error> {
        if !is_checkpoint(bytes) {
            return Self::new(&Scenario::parse(bytes)?);
        }
        let text = decode(bytes)?;
        let Header { checkpoint: version } = from_json(&text)?;
        if version != VERSION {
            return Err(Error::input(
                "checkpoint",
                SessionProblem::CheckpointVersion { current: VERSION, found: version },
            ));
        }
        let file: File = from_json(&text)?;
        let mut session = Self::new(&Scenario::parse(&file.scenario)?)?;
        let (blank, document) = (session.run().bookmark().state, &session.run().scenario().document);
        let (count, nodes) = (blank.fields.len(), blank.fields[0].len());
        let (happened, next) =
            document.events.split_at_checked(file.events).ok_or_else(|| damaged("events"))?;
        let in_order =
            happened.iter().all(|event| event.t <= file.t) && next.iter().all(|event| event.t >= file.time);
        if !(in_order
            && file.time >= 0.0
            && (file.t - file.time).abs() <= document.time.end
            && file.step_level < 400)
        {
            return Err(damaged("time"));
        }

        let is_possible = |firing: &Firing| {
            (firing.event + 1..=file.events).contains(&firing.after) && happened[firing.event].when.is_some()
        };
        if !(file.firings.iter().all(|firing| firing.event < file.events && is_possible(firing))
            && file.firings.is_sorted_by_key(|firing| firing.after))
        {
            return Err(damaged("firings"));
        }
        if !file.findings.fit(count, nodes, document.flows.len()) {
            return Err(damaged("findings"));
        }

        let fields = unpack("fields", &file.fields, |lengths| lengths == vec![nodes; count])?;
        let outflow = unpack("outflow", &file.outflow, |lengths| lengths.len() == count)?;
        let outflow = outflow
            .iter()
            .map(|list| list.as_chunks().0.iter().map(|&[node, outflow]| (node as usize, outflow)).collect())
            .collect();
        let ledger =
            unpack("ledger", &file.ledger, |lengths| lengths == [document.flows.len(), count, count, count])?;
        let [flows, exited, noise, edited] = ledger.try_into().map_err(|_| damaged("ledger"))?;
        let mut totals = unpack("history", &file.history, |lengths| {
            lengths.len() == count + 3 && lengths.iter().all(|&n| n == lengths[0] && n > 0)
        })?;
        let [times, left, infections] = std::array::from_fn(|_| totals.remove(0));
        let incidence = match file.incidence {
            Some(list) => unpack("incidence", &[list], |lengths| lengths == [times.len()])?.remove(0),
            None => slopes(&times, &infections),
        };

        let ledger = Ledger { flows, exited, noise, edited, present: blank.ledger.present.clone() };
        let state = Checkpoint {
            time: file.time,
            fields,
            outflow,
            ledger,
            step_level: file.step_level,
            memory: unpack("memory", &file.memory, |_| true)?,
            findings: file.findings,
            ..blank
        };
        session.live.resume(
            Bookmark { state, events: file.events, firings: file.firings },
            Series { times, totals, exited: left, infections, incidence },
        )?;
        session.advance_pinned();
        while !session.advance(file.t, || false)? {
            if session.run().simulation().statistics().steps > MOST_STEPS {
                return Err(damaged("t"));
            }
        }
        Ok(session)
    }
}
