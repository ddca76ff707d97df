//! The maps' colour ranges. They follow the run's samples and not the frames that happened to be drawn,
//! so a scenario at a given time always has the same ones.

use crate::content::{MapContent, Readouts, per_capita};
use epifield_render::{extremes, round_up};
use epifield_scenario::Run;
use epifield_scenario::format::Value;

/// A range widens only when the values pass it by this factor.
const HEADROOM: f64 = 1.2;
/// The same for a range that the scenario gives.
const GIVEN_HEADROOM: f64 = 3.0;

/// A round range that holds 0 and the values.
pub(crate) fn covering([low, high]: [f64; 2]) -> [f64; 2] {
    let size = high.max(-low);
    let end = |reach: f64| if reach > 0.01 * size && reach > 0.0 { round_up(reach) } else { 0.0 };
    if size > 0.0 { [0.0 - end(-low), end(high)] } else { [0.0, f64::MIN_POSITIVE] }
}

/// The range after a map has had each of `extremes` in turn. It starts as `given`, or else reaches `expected`.
pub(crate) fn steady_range(given: Option<[f64; 2]>, expected: f64, extremes: &[[f64; 2]]) -> [f64; 2] {
    let start = given.unwrap_or_else(|| covering([extremes[0][0], extremes[0][1].max(expected)]));
    let headroom = given.map_or(HEADROOM, |_| GIVEN_HEADROOM);
    extremes.iter().fold(start, |[low, high], &[least, most]| {
        let below = least < low - 0.05 * (high - low) && (least < 0.0 || given.is_none());
        let above = most > low + headroom * (high - low);
        [if below { -round_up(-least) } else { low }, if above { covering([least, most])[1] } else { high }]
    })
}

/// A time, and a map's lowest and highest values then.
type Sample = (f64, [f64; 2]);

/// The past extremes of every compartment, and of the formulas that are mapped.
#[derive(Default)]
pub(crate) struct PastExtremes {
    maps: Vec<(MapContent, Vec<Sample>)>,
    readouts: Readouts,
}

impl PastExtremes {
    pub fn duplicate(&self) -> Self {
        Self { maps: self.maps.clone(), ..Self::default() }
    }

    /// Follows the compartments and the formulas among `shown`, and tells whether any of them is new.
    pub fn follow(&mut self, run: &Run, shown: &[MapContent]) -> bool {
        let formulas = shown.iter().filter(|content| matches!(content, MapContent::Formula(_))).cloned();
        let both = |c| [MapContent::Compartment(c), MapContent::PerCapita(c)];
        // A country follows both, so that switching between them needs no replay.
        let kinds = 1 + usize::from(
            run.towns().is_some() || shown.iter().any(|c| matches!(c, MapContent::PerCapita(_))),
        );
        let compartments = (0..run.compartments().count()).flat_map(|c| both(c).into_iter().take(kinds));
        let wanted: Vec<_> = compartments.chain(formulas).collect();
        self.maps.retain(|(content, _)| wanted.contains(content));
        let known = self.maps.len();
        for content in wanted {
            if self.maps.iter().all(|(other, _)| *other != content) {
                self.maps.push((content, vec![]));
            }
        }
        self.maps.len() > known
    }

    pub fn record(&mut self, run: &Run) {
        let fields = run.simulation().fields();
        for (content, samples) in &mut self.maps {
            let found = match content {
                MapContent::Compartment(c) => extremes(&fields[*c]),
                MapContent::PerCapita(c) => extremes(&per_capita(&fields, *c)),
                MapContent::Formula(text) => {
                    extremes(&self.readouts.evaluate(run, &Value::Formula(text.clone()), &fields))
                }
                _ => continue,
            };
            samples.push((run.time(), found));
        }
    }

    /// Forgets the samples from `time` on.
    pub fn truncate(&mut self, time: f64) {
        self.maps.iter_mut().for_each(|(_, samples)| samples.retain(|&(t, _)| t < time));
    }

    /// A map's extremes before `time`, in order.
    pub fn before(&self, content: &MapContent, time: f64) -> impl Iterator<Item = [f64; 2]> {
        let found = self.maps.iter().find(|(other, _)| other == content);
        found
            .into_iter()
            .flat_map(|(_, samples)| samples)
            .take_while(move |(t, _)| *t < time)
            .map(|sample| sample.1)
    }
}
