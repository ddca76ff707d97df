//! The pinned run, which keeps the same clock as the live one and travels inside its scenario.

use crate::timeline::Timeline;
use epifield_scenario::format::{Document, PinnedRun, Seed};
use epifield_scenario::{Error, Run, Scenario};

pub(crate) struct Pin {
    pub timeline: Timeline,
    /// Why it stopped, and when. That is no fault of the live run, which goes on.
    failure: Option<(f64, Error)>,
}

fn if_other<T: Clone + PartialEq>(pinned: &T, live: &T) -> Option<T> {
    (pinned != live).then(|| pinned.clone())
}

impl Pin {
    pub fn new(timeline: Timeline) -> Self {
        Self { timeline, failure: None }
    }

    /// Runs what was `saved` beside `live` as far as it had been, and goes back to the start.
    pub fn open(live: &Run, saved: PinnedRun) -> Result<Self, Error> {
        let own = live.scenario().document.clone();
        let document = Document {
            parameters: saved.parameters.unwrap_or(own.parameters),
            definitions: saved.definitions.unwrap_or(own.definitions),
            data: saved.data.unwrap_or(own.data),
            compartments: saved.compartments.unwrap_or(own.compartments),
            flows: saved.flows.unwrap_or(own.flows),
            time: saved.time.unwrap_or(own.time),
            method: saved.method.unwrap_or(own.method),
            seed: saved.seed.map_or(own.seed, |seed| seed.0),
            events: saved.events.unwrap_or(own.events),
            view: Default::default(),
            observed: vec![],
            ..own
        };
        let run =
            live.sibling(&Scenario { document }).map_err(|error| Error::input("pinned", error.message()))?;
        if !run.compartments().eq(live.compartments()) {
            return Err(Error::input("pinned.compartments", crate::messages::SessionProblem::NotComparable));
        }
        let mut pin = Self::new(Timeline::new(run));
        // A formula of the live run's may use a name that the pinned one lacks. Its map is then blank.
        _ = pin.timeline.set_view(&live.scenario().document.view);
        pin.follow(saved.t.clamp(0.0, pin.timeline.run.end()));
        pin.follow(0.0);
        Ok(pin)
    }

    /// The keys in which it differs from `live`.
    pub fn save(&self, live: &Document) -> PinnedRun {
        let own = &self.timeline.run.scenario().document;
        PinnedRun {
            t: self.timeline.history.series.times.last().copied().unwrap_or(0.0),
            parameters: if_other(&own.parameters, &live.parameters),
            definitions: if_other(&own.definitions, &live.definitions),
            data: if_other(&own.data, &live.data),
            compartments: if_other(&own.compartments, &live.compartments),
            flows: if_other(&own.flows, &live.flows),
            time: if_other(&own.time, &live.time),
            method: if_other(&own.method, &live.method),
            seed: if_other(&own.seed, &live.seed).map(Seed),
            events: if_other(&own.events, &live.events),
        }
    }

    /// Goes to `time`, or as far toward it as it can.
    pub fn follow(&mut self, time: f64) {
        let (timeline, time) =
            (&mut self.timeline, self.failure.as_ref().map_or(time, |(end, _)| end.min(time)));
        let mut result = timeline.seek(time);
        while result.is_ok() && timeline.run.time() < time {
            result = timeline.advance_toward(time);
        }
        if let Err(error) = result {
            self.failure = Some((timeline.run.time(), error));
        }
    }

    /// Why it hasn't reached `time`.
    pub fn failure(&self, time: f64) -> Option<String> {
        self.failure.as_ref().filter(|(end, _)| *end < time).map(|(_, error)| error.to_string())
    }
}
