//! The scenario's events as marks on the chart: one for each gesture.

use crate::measures;
use crate::messages::EventLabel;
use epifield_scenario::Run;
use epifield_scenario::format::{Brush, Either, Event, Introduction};
use serde::Serialize;

messages! {
    #[derive(Serialize)]
    pub struct Mark {
        /// The gesture's events.
        pub first: usize,
        pub count: usize,
        pub t: f64,
        pub label: String,
        /// If it lasts, or waits for a condition.
        pub measure: Option<Band>,
    }

    #[derive(Serialize)]
    pub struct Band {
        /// 0 for an event that doesn't end.
        pub lasts: f64,
        /// If it is one of the page's measures.
        pub action: Option<measures::Action>,
        pub strength: Option<f64>,
        /// The total of the featured compartment that it waits for.
        pub level: Option<f64>,
        /// The centre and radius of the disc that it covers, if it has one.
        pub disc: Option<(Vec<f64>, f64)>,
        /// When it is in force. For a condition, only the spans that have begun.
        pub spans: Vec<[f64; 2]>,
    }
}

fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

fn label(event: &Event) -> String {
    if !event.label.is_empty() {
        return event.label.clone();
    }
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
    let arrival = event.introduce.iter().cloned().map(|Introduction { at, count, to, .. }| match at {
        Either::Short(town) => EventLabel::IntroducedInTown { count, to, town },
        Either::Full(_) => EventLabel::Introduced { count, to },
    });
    let what = set
        .chain(borders)
        .chain(stroke)
        .chain(arrival)
        .map(|part| part.to_string())
        .collect::<Vec<_>>()
        .join(", ");
    match &event.when {
        Some(when) => EventLabel::When { what, condition: when.text() }.to_string(),
        None => what,
    }
}

fn band(run: &Run, index: usize, featured: usize) -> Option<Band> {
    let document = &run.scenario().document;
    let event = &document.events[index];
    let lasts = event.lasts.or(event.when.as_ref().map(|_| 0.0))?;
    let fired = run.firings().iter().filter(|firing| firing.event == index).map(|firing| firing.t);
    let starts = event.when.is_none().then_some(event.t).into_iter().chain(fired);
    let (action, strength) = measures::read(document, event).unzip();
    Some(Band {
        lasts,
        action,
        strength,
        level: measures::level(event, &measures::condition(document, featured)),
        disc: event
            .brush
            .as_ref()
            .filter(|brush| brush.path.len() == 1)
            .map(|brush| (brush.path[0].clone(), brush.radius)),
        spans: starts.map(|start| [start, start + lasts]).collect(),
    })
}

pub(crate) fn marks(run: &Run, featured: usize) -> Vec<Mark> {
    let mut next = 0;
    let mark = |gesture: &[Event]| {
        let first = next;
        next += gesture.len();
        Mark {
            first,
            count: gesture.len(),
            t: gesture[0].t,
            label: label(&gesture[gesture.len() - 1]),
            measure: band(run, first, featured),
        }
    };
    let is_band = |event: &Event| event.lasts.is_some() || event.when.is_some();
    let events = &run.scenario().document.events;
    events.chunk_by(|earlier, later| later.continues && !is_band(earlier)).map(mark).collect()
}
