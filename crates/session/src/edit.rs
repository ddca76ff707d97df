//! Everything that a user can change. Each edit ends up in the scenario, so saving it replays the run.

use crate::content::MapContent;
use crate::measures::Measure;
use crate::messages::SessionProblem;
use crate::panels::Painter;
use crate::pinned::Pin;
use crate::session::Session;
use crate::stretches::Stretch;
use epifield_scenario::format::{Document, Event, Named, View};
use epifield_scenario::{Error, Scenario};
use serde::Deserialize;

const UNDO_DEPTH: usize = 100;

messages! {
    #[derive(Deserialize)]
    // The worker moves `kind` to the outside, since reading it from the inside takes a lot of code.
    #[serde(rename_all = "camelCase")]
    #[cfg_attr(feature = "typescript", ts(tag = "kind"))]
    pub enum Edit {
        /// From now on. With `continues`, it is part of the last gesture.
        Set { name: String, value: f64, continues: bool },
        /// As if it had had this value from the start.
        SetFromStart { name: String, value: f64 },
        /// A brush stroke, or any other event, now.
        Record { event: Event },
        /// The Signorini border that a compartment has along a curve, from now on.
        Border { compartment: usize, curve: usize, stretches: Vec<Stretch> },
        /// Moves `count` events to start at `t`, or deletes them.
        Move { first: usize, count: usize, t: Option<f64> },
        /// Back to the start, with the first cases in the town of this index.
        StartIn { town: usize },
        Measure { measure: Measure },
        /// Changes the event `first`, which lasts.
        EditMeasure { first: usize, t: f64, lasts: f64, strength: Option<f64>, level: Option<f64> },
        /// Another model. Without `events` of its own, it keeps the present ones if `keep_events`.
        #[serde(rename_all = "camelCase")]
        Replace { json: String, keep_events: bool },
        View { view: View },
        Undo,
        Redo,
        /// From [`Session::undo_history`].
        UndoHistory { json: String },
        /// Back to the start, with the sliders, paint and borders as they are.
        Reset,
        /// Back to the start, with the sliders as they were loaded and nothing recorded.
        Restore,
        Seek { t: f64 },
        /// Stops a replay where it is.
        Halt,
        Pin,
        Unpin,
    }
}

impl Session {
    /// Applies `edit`, or changes nothing. The run may then have to [`Self::advance`] to [`Self::goal`].
    pub fn edit(&mut self, edit: Edit) -> Result<(), Error> {
        let undoable = match edit {
            Edit::Set { continues, .. } => !continues,
            Edit::Reset => self.settings_kept() != self.document(),
            Edit::SetFromStart { .. }
            | Edit::Record { .. }
            | Edit::Border { .. }
            | Edit::Move { .. }
            | Edit::StartIn { .. }
            | Edit::Measure { .. }
            | Edit::EditMeasure { .. }
            | Edit::Replace { .. }
            | Edit::Restore => true,
            _ => false,
        };
        let (before, keeps_info) = (
            undoable.then(|| self.document()),
            matches!(edit, Edit::Set { .. } | Edit::Seek { .. } | Edit::Halt),
        );
        self.perform(edit)?;
        if let Some(before) = before {
            self.redo.clear();
            self.undo.push(before);
            self.undo.drain(..self.undo.len().saturating_sub(UNDO_DEPTH));
        }
        self.revision += u32::from(!keeps_info || self.run().time() == 0.0);
        self.advance_pinned();
        Ok(())
    }

    pub(crate) fn document(&self) -> Document {
        Document { view: self.view.clone(), ..self.run().scenario().document.clone() }
    }

    fn perform(&mut self, edit: Edit) -> Result<(), Error> {
        match edit {
            Edit::Set { name, value, continues: true } if self.run().time() > 0.0 => self.change(|run| {
                run.record(Event { set: Named(vec![(name, value)]), continues: true, ..Event::default() })
            }),
            Edit::Set { name, value, .. } => self.change(|run| run.set(&name, value)),
            Edit::Record { event } => self.change(|run| run.record(event)),
            Edit::Border { compartment, curve, stretches } => {
                match self.border_event(compartment, curve, &stretches)? {
                    (event, None) => self.change(|run| run.record(event)),
                    (event, Some(mut document)) => {
                        document.events.insert(self.run().happened(), event);
                        self.adopt(document)
                    }
                }
            }
            Edit::SetFromStart { name, value } => self.adopt(self.as_if_from_start(&name, value)?),
            Edit::Move { first, count, t } => {
                let mut document = self.document();
                let range = first.min(document.events.len())..(first + count).min(document.events.len());
                let moved: Vec<Event> = document.events.drain(range).collect();
                let shifted = |start: f64| {
                    moved
                        .iter()
                        .map(move |event| (start, event))
                        .map(|(start, event)| Event { t: start + (event.t - moved[0].t), ..event.clone() })
                };
                document.events.extend(t.into_iter().flat_map(shifted));
                self.adopt(document)
            }
            Edit::StartIn { town } => self.start_in(town),
            Edit::Measure { measure } => self.adopt(self.with_measure(measure)?),
            Edit::EditMeasure { first, t, lasts, strength, level } => {
                self.adopt(self.with_measure_changed(first, (t, lasts, level), strength)?)
            }
            Edit::UndoHistory { json } => self.set_undo_history(&json),
            Edit::Replace { json, keep_events } => {
                let (mut document, old) = (Scenario::parse(json)?.document, self.document().events);
                document.pinned = None;
                let written: Vec<Event> =
                    document.events.iter().filter(|event| !old.contains(event)).cloned().collect();
                if keep_events && document.events.is_empty() {
                    document.events = old;
                }
                self.adopt(document)?;
                self.authored.extend(written);
                Ok(())
            }
            Edit::View { view } => {
                view.check(
                    &Document { view: view.clone(), ..self.document() },
                    self.run().simulation().grid().dimensions(),
                )?;
                self.painter = Painter::new(&self.live, &view)?.reusing(&mut self.painter);
                self.goal = self.goal();
                self.live.set_view(&view)?;
                self.view = view;
                Ok(())
            }
            Edit::Undo | Edit::Redo => {
                let (present, back) = (self.document(), edit == Edit::Undo);
                let Some(document) = (if back { &self.undo } else { &self.redo }).last().cloned() else {
                    return Ok(());
                };
                // The view isn't part of the history, unless it makes no sense for the other model.
                self.adopt(Document { view: self.view.clone(), ..document.clone() })
                    .or_else(|_| self.adopt(document))?;
                let (from, to) =
                    if back { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) };
                from.pop();
                to.push(present);
                Ok(())
            }
            Edit::Reset => self.restart(self.settings_kept()),
            Edit::Restore => {
                let mut document = self.document();
                document.events.retain(|event| self.authored.contains(event));
                for slider in self.run().sliders() {
                    let default = self.defaults.iter().find(|(name, _)| *name == slider.name);
                    default.into_iter().for_each(|(_, value)| slider.target.write(&mut document, *value));
                }
                self.restart(document)
            }
            Edit::Seek { t } => {
                self.live.seek(t.max(0.0))?;
                self.goal = t;
                Ok(())
            }
            Edit::Halt => {
                self.goal = 0.0;
                Ok(())
            }
            Edit::Pin | Edit::Unpin => {
                self.pin((edit == Edit::Pin).then(|| self.live.duplicate()).transpose()?.map(Pin::new));
                Ok(())
            }
        }
    }

    /// Whether an event is the author's or a measure, which keep their times, as opposed to a gesture.
    fn is_planned(&self, event: &Event) -> bool {
        event.lasts.is_some() || event.when.is_some() || self.authored.contains(event)
    }

    /// Makes a change now. That starts a new branch, so the gestures recorded later on the old one go.
    fn change(
        &mut self,
        make: impl FnOnce(&mut epifield_scenario::Run) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (now, happened) = (self.run().time(), self.run().happened());
        make(&mut self.live.run)?;
        self.live.forget(now, happened);
        let stays = |event: &Event| event.t <= now || self.is_planned(event);
        if !self.run().scenario().document.events[happened..].iter().all(stays) {
            let mut document = self.document();
            document.events.retain(stays);
            self.adopt(document)?;
        }
        self.live.sample_if_due()
    }

    fn adopt(&mut self, document: Document) -> Result<(), Error> {
        let (goal, old, scenario) = (self.goal(), self.document(), Scenario { document });
        let document = &scenario.document;
        // Formulas in the view are checked first, so that a refusal changes nothing.
        if !document.view.maps.is_empty() {
            MapContent::all(&self.run().sibling(&scenario)?, &document.view)?;
        }
        self.live.adopt(&scenario)?;
        self.live.set_view(&document.view)?;
        let painter = Painter::new(&self.live, &document.view)?;
        let names =
            |document: &Document| document.compartments.iter().map(|c| c.name.clone()).collect::<Vec<_>>();
        let comparable = old.domain == document.domain && names(&old) == names(document);
        self.painter = if comparable && old.compartments == document.compartments {
            painter.reusing(&mut self.painter)
        } else {
            painter
        };
        let pinned = self.pinned.take().filter(|_| comparable);
        self.pin(pinned);
        (self.view, self.goal) = (document.view.clone(), goal.min(document.time.end.max(self.run().time())));
        self.revision += 1;
        self.model_revision = self.revision;
        Ok(())
    }

    pub(crate) fn restart(&mut self, document: Document) -> Result<(), Error> {
        self.adopt(document)?;
        self.goal = 0.0;
        self.live.restart()
    }

    /// The scenario with a parameter at `value` from the start, and no recorded move of it.
    pub(crate) fn as_if_from_start(&self, name: &str, value: f64) -> Result<Document, Error> {
        let (mut document, slider) =
            (self.document(), self.run().sliders().iter().find(|slider| slider.name == name));
        slider
            .ok_or_else(|| Error::input("", SessionProblem::UnknownParameter { name: name.into() }))?
            .target
            .write(&mut document, value);
        document.events.retain(|event| event.set.get(name).is_none() || self.is_planned(event));
        Ok(document)
    }

    /// The scenario with the settings recorded so far in force from the start.
    pub(crate) fn settings_kept(&self) -> Document {
        let mut document = self.document();
        let (authored, recorded): (Vec<Event>, Vec<Event>) =
            std::mem::take(&mut document.events).into_iter().partition(|event| self.is_planned(event));
        for event in recorded.into_iter().filter(|event| event.t <= self.goal()) {
            for slider in self.run().sliders() {
                event
                    .set
                    .get(&slider.name)
                    .into_iter()
                    .for_each(|&value| slider.target.write(&mut document, value));
            }
            let lasting = !event.boundary.0.is_empty()
                || event.introduce.is_some() && event.t == 0.0
                || event.brush.as_ref().is_some_and(|brush| brush.parameter.is_some() || event.t == 0.0);
            document.events.extend(lasting.then(|| Event { t: 0.0, set: Named::default(), ..event }));
        }
        document.events.splice(0..0, authored);
        document
    }
}
