//! Undo and redo as text, so that a page can keep them across a reload.

use crate::session::Session;
use epifield_scenario::files::from_json;
use epifield_scenario::format::{Document, Domain, Event};
use epifield_scenario::{Error, Scenario};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Step {
    scenario: String,
    /// Whether it leaves out the domain and the data, which may be large, because they are the step before's.
    shares: bool,
}

/// Each list starts with the step that is next to the present scenario.
#[derive(Serialize, Deserialize)]
struct Saved {
    undo: Vec<Step>,
    redo: Vec<Step>,
    /// The scenario with only the events that were written into it.
    authored: Vec<Step>,
    defaults: Vec<(String, f64)>,
}

fn pack(present: &Document, stack: &[Document]) -> Vec<Step> {
    let newer = [present].into_iter().chain(stack.iter().rev());
    let step = |(older, newer): (&Document, &Document)| {
        let mut document = older.clone();
        let shares =
            (&older.domain, &older.data, &older.observed) == (&newer.domain, &newer.data, &newer.observed);
        if shares {
            (document.domain, document.data, document.observed) =
                (Domain::new(older.domain.shape), Default::default(), vec![]);
        }
        Step { scenario: Scenario { document }.to_json(), shares }
    };
    stack.iter().rev().zip(newer).map(step).collect()
}

fn unpack(present: &Document, steps: Vec<Step>) -> Result<Vec<Document>, Error> {
    let mut stack: Vec<Document> = vec![];
    for step in steps {
        let (mut document, newer) =
            (Scenario::parse(step.scenario)?.document, stack.last().unwrap_or(present));
        if step.shares {
            (document.domain, document.data, document.observed) =
                (newer.domain.clone(), newer.data.clone(), newer.observed.clone());
        }
        stack.push(document);
    }
    stack.reverse();
    Ok(stack)
}

impl Session {
    /// What Undo, Redo and Restore go back to. It belongs with [`Self::scenario`] as that is now.
    pub fn undo_history(&self) -> String {
        let present = self.document();
        let saved = Saved {
            undo: pack(&present, &self.undo),
            redo: pack(&present, &self.redo),
            authored: pack(&present, &[Document { events: self.authored.clone(), ..present.clone() }]),
            defaults: self.defaults.clone(),
        };
        serde_json::to_string(&saved).unwrap_or_default()
    }

    pub(crate) fn set_undo_history(&mut self, json: &str) -> Result<(), Error> {
        let (saved, present): (Saved, _) = (from_json(json)?, self.document());
        let authored: Vec<Event> =
            unpack(&present, saved.authored)?.into_iter().flat_map(|document| document.events).collect();
        (self.undo, self.redo) = (unpack(&present, saved.undo)?, unpack(&present, saved.redo)?);
        (self.authored, self.defaults) = (authored, saved.defaults);
        Ok(())
    }
}
