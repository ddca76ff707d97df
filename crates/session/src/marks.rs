//! The scenario's events as marks on the chart: one for each gesture.

use epifield_scenario::internal::{Brush, Event};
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
    let set = event.set.0.iter().map(|(name, value)| format!("{name} = {}", rounded(*value)));
    let borders = event.boundary.0.iter().map(|(name, _)| format!("New border for {name}"));
    let stroke = event.brush.iter().map(|brush| match brush {
        Brush { parameter: Some(name), value: Some(value), .. } => {
            format!("Painted {name} = {}", rounded(*value))
        }
        Brush { from: Some(from), to: Some(to), .. } => format!("Moved {from} to {to}"),
        Brush { from: Some(from), .. } => format!("Removed {from}"),
        Brush { to, .. } => format!("Added {}", to.as_deref().unwrap_or_default()),
    });
    set.chain(borders).chain(stroke).collect::<Vec<_>>().join(", ")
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
