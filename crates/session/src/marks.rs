//! The scenario's events as marks on the chart: one for each gesture.

use crate::messages::EventLabel;
use epifield_scenario::format::{Brush, Event};
use serde::Serialize;

messages! {
    #[derive(Serialize)]
    pub struct Mark {
        /// The gesture's events.
        pub first: usize,
        pub count: usize,
        pub t: f64,
        pub label: String,
    }
}

fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

fn label(event: &Event) -> String {
    let set = event
        .set
        .0
        .iter()
        .map(|(name, value)| EventLabel::Set { name: name.clone(), value: rounded(*value) });
    let borders = event.boundary.0.iter().map(|(name, _)| EventLabel::Border { compartment: name.clone() });
    let stroke = event.brush.iter().cloned().map(|brush| match brush {
        Brush { parameter: Some(name), value: Some(value), .. } => {
            EventLabel::Painted { name, value: rounded(value) }
        }
        Brush { from: Some(from), to: Some(to), .. } => EventLabel::Moved { from, to },
        Brush { from: Some(from), .. } => EventLabel::Removed { from },
        Brush { to, .. } => EventLabel::Added { to: to.unwrap_or_default() },
    });
    set.chain(borders).chain(stroke).map(|part| part.to_string()).collect::<Vec<_>>().join(", ")
}

pub(crate) fn marks(events: &[Event]) -> Vec<Mark> {
    let mut first = 0;
    let mark = |gesture: &[Event]| {
        first += gesture.len();
        Mark {
            first: first - gesture.len(),
            count: gesture.len(),
            t: gesture[0].t,
            label: label(&gesture[gesture.len() - 1]),
        }
    };
    events.chunk_by(|_, later| later.continues).map(mark).collect()
}
