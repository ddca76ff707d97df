//! A run that remembers its past, and can go back to any moment of it.

use crate::history::{History, Probe, Series, read_fields};
use crate::layout::geometry;
use epifield_render::Geometry;
use epifield_scenario::internal::{Bookmark, Document};
use epifield_scenario::{Error, Run, Scenario};
use std::rc::Rc;

/// What bookmarks may take. When they are full, every other one goes.
const BOOKMARK_BYTES: usize = 24 << 20;
const MOST_BOOKMARKS: usize = 100;

pub(crate) struct Track {
    pub run: Run,
    pub geometry: Rc<Geometry>,
    pub history: History,
    /// In order of time.
    bookmarks: Vec<Bookmark>,
    spacing: f64,
}

/// Whether two documents give the same run, events aside.
fn same_model(a: &Document, b: &Document) -> bool {
    let bare =
        |document: &Document| Document { events: vec![], view: Default::default(), ..document.clone() };
    bare(a) == bare(b)
}

impl Track {
    pub fn new(run: Run) -> Self {
        let geometry = Rc::new(geometry(run.simulation().grid()));
        Self::on(run, geometry)
    }

    fn on(run: Run, geometry: Rc<Geometry>) -> Self {
        let history = History::new(&run, run.describe().featured, &geometry);
        Self { spacing: run.end() / MOST_BOOKMARKS as f64, run, geometry, history, bookmarks: vec![] }
    }

    /// A track with this one's scenario and past.
    pub fn twin(&self) -> Result<Self, Error> {
        let mut run = self.run.sibling(self.run.scenario())?;
        run.return_to(&self.run.bookmark())?;
        run.advance_to(self.run.time())?;
        Ok(Self {
            run,
            geometry: self.geometry.clone(),
            history: self.history.clone(),
            bookmarks: self.bookmarks.clone(),
            spacing: self.spacing,
        })
    }

    /// Continues from a saved moment. Of its past, only the totals are known until it is replayed.
    pub fn resume(&mut self, bookmark: Bookmark, series: Series) -> Result<(), Error> {
        self.run.return_to(&bookmark)?;
        let history = &mut self.history;
        history
            .rows
            .iter_mut()
            .for_each(|rows| rows.resize(series.times.len() * history.columns.count, f64::NAN));
        (history.series, self.bookmarks) = (series, vec![bookmark]);
        Ok(())
    }

    /// Moves toward `time` by at most one step.
    pub fn advance_toward(&mut self, time: f64) -> Result<(), Error> {
        let due = self.history.due(self.run.end());
        self.run.advance_toward(due.map_or(time, |due| due.min(time)))?;
        if due.is_some_and(|due| due <= self.run.time()) {
            self.history.record(&self.run, &self.geometry);
        }
        let last = self.bookmarks.last().map_or(0.0, |bookmark| bookmark.state.time);
        if self.run.time() - self.run.simulation().last_step() >= last + self.spacing {
            let bookmark = self.run.bookmark();
            let bytes = bookmark.state.fields.iter().map(|field| size_of_val(&field[..])).sum::<usize>();
            self.bookmarks.push(bookmark);
            if self.bookmarks.len() > (BOOKMARK_BYTES / bytes).clamp(2, MOST_BOOKMARKS) {
                self.bookmarks = self.bookmarks.drain(..).skip(1).step_by(2).collect();
                self.spacing *= 2.0;
            }
        }
        Ok(())
    }

    /// Goes to the latest bookmark at or before `time`, if that is nearer to it.
    pub fn seek(&mut self, time: f64) -> Result<(), Error> {
        let (now, latest) =
            (self.run.time(), self.bookmarks.iter().rfind(|bookmark| bookmark.state.time <= time));
        match latest {
            Some(bookmark) if time < now || bookmark.state.time > now => self.run.return_to(bookmark),
            None if time < now => self.run.reset(),
            _ => Ok(()),
        }
    }

    /// Forgets what a change at `time` has made untrue. The first `events` events are unchanged.
    pub fn forget(&mut self, time: f64, events: usize) {
        self.bookmarks.retain(|bookmark| bookmark.state.time <= time && bookmark.events <= events);
        self.history.truncate(time);
        if time == 0.0 && self.run.time() == 0.0 {
            let points: Vec<Vec<f64>> = self.history.probes.iter().map(|probe| probe.point.clone()).collect();
            self.history = History::new(&self.run, self.history.featured, &self.geometry);
            self.spacing = self.run.end() / MOST_BOOKMARKS as f64;
            self.set_probes(&points);
        }
    }

    /// Switches to `scenario`, at the latest moment up to now that the two share.
    pub fn adopt(&mut self, scenario: &Scenario) -> Result<(), Error> {
        let run = self.run.sibling(scenario)?;
        let (old, new) = (&self.run.scenario().document, &run.scenario().document);
        let shared = old.events.iter().zip(&new.events).take_while(|(a, b)| a == b).count();
        let parting = [old, new]
            .iter()
            .filter_map(|document| document.events.get(shared))
            .fold(f64::INFINITY, |time, event| time.min(event.t));
        if parting == 0.0 || !same_model(old, new) {
            *self = if old.domain == new.domain && old.compartments.len() == new.compartments.len() {
                Self::on(run, self.geometry.clone())
            } else {
                Self::new(run)
            };
            return Ok(());
        }
        let (now, here) = (self.run.time(), self.run.bookmark());
        self.run = run;
        self.forget(parting, shared);
        if now < parting { self.run.return_to(&here) } else { self.seek(parting) }
    }

    /// A new probe's past is read from the bookmarks.
    pub fn set_probes(&mut self, points: &[Vec<f64>]) {
        let mut known = std::mem::take(&mut self.history.probes);
        for point in points {
            let probe =
                known.iter().position(|probe| probe.point == *point).map(|index| known.swap_remove(index));
            self.history.probes.push(probe.unwrap_or_else(|| {
                let mut probe = Probe { point: point.clone(), times: vec![], values: vec![] };
                self.bookmarks
                    .iter()
                    .for_each(|Bookmark { state, .. }| probe.push(state.time, &state.fields, &self.geometry));
                probe.push(self.run.time(), &read_fields(&self.run), &self.geometry);
                probe
            }));
        }
    }
}
