//! A run that remembers its past, and can go back to any moment of it.

use crate::content::MapContent;
use crate::history::{History, Series};
use crate::layout::geometry;
use crate::scales::PastExtremes;
use epifield_render::Geometry;
use epifield_scenario::format::{Document, View};
use epifield_scenario::interactive::Bookmark;
use epifield_scenario::{Error, Run, Scenario};
use std::rc::Rc;

/// What a session's bookmarks may take. When they are full, every other one goes.
const BOOKMARK_BYTES: usize = 24 << 20;
const MOST_BOOKMARKS: usize = 100;
/// Extremes need every field, so they are taken at only one in this many of the chart's samples.
const SAMPLES_PER_EXTREME: usize = 6;

pub(crate) struct Timeline {
    pub run: Run,
    pub geometry: Rc<Geometry>,
    pub history: History,
    pub extremes: PastExtremes,
    /// In order of time.
    bookmarks: Vec<Bookmark>,
    spacing: f64,
    /// What they may take.
    bytes: usize,
    /// The time of the checkpoint that it began from, or 0.
    resumed_at: f64,
}

/// Whether two documents give the same run, events aside.
fn same_model(a: &Document, b: &Document) -> bool {
    let bare =
        |document: &Document| Document { events: vec![], view: Default::default(), ..document.clone() };
    bare(a) == bare(b)
}

impl Timeline {
    pub fn new(run: Run) -> Self {
        let geometry = Rc::new(geometry(run.simulation().grid()));
        Self::on(run, geometry)
    }

    fn on(run: Run, geometry: Rc<Geometry>) -> Self {
        let history = History::new(&run, run.describe().featured, &geometry, &[]);
        Self {
            spacing: run.end() / MOST_BOOKMARKS as f64,
            run,
            geometry,
            history,
            extremes: PastExtremes::default(),
            bookmarks: vec![],
            bytes: BOOKMARK_BYTES,
            resumed_at: 0.0,
        }
    }

    /// A timeline with this one's scenario and past.
    pub fn duplicate(&self) -> Result<Self, Error> {
        let mut run = self.run.sibling(self.run.scenario())?;
        run.return_to(&self.run.bookmark())?;
        run.advance_to(self.run.time())?;
        Ok(Self {
            run,
            geometry: self.geometry.clone(),
            history: self.history.clone(),
            extremes: self.extremes.duplicate(),
            bookmarks: self.bookmarks.clone(),
            spacing: self.spacing,
            bytes: self.bytes,
            resumed_at: self.resumed_at,
        })
    }

    /// Continues from a saved moment. Of its past, only the totals are known until it is replayed.
    pub fn resume(&mut self, bookmark: Bookmark, series: Series) -> Result<(), Error> {
        self.run.return_to(&bookmark)?;
        self.history.resume(&self.run, series);
        (self.resumed_at, self.bookmarks) = (bookmark.state.time, vec![bookmark]);
        Ok(())
    }

    /// Moves toward `time` by at most one step.
    pub fn advance_toward(&mut self, time: f64) -> Result<(), Error> {
        let due = self.history.due(self.run.end());
        self.run.advance_toward(due.map_or(time, |due| due.min(time)))?;
        self.sample_if_due()?;
        let last = self.bookmarks.last().map_or(0.0, |bookmark| bookmark.state.time);
        if self.run.time() - self.run.simulation().last_step() >= last + self.spacing && self.room() > 0 {
            self.bookmarks.push(self.run.bookmark());
            self.thin_bookmarks();
        }
        Ok(())
    }

    /// How many bookmarks fit. A run that is too large for one is replayed from its start.
    fn room(&self) -> usize {
        let values = self.run.compartments().count() * self.run.simulation().grid().mass().len();
        (self.bytes / (values * size_of::<f64>())).min(MOST_BOOKMARKS)
    }

    fn thin_bookmarks(&mut self) {
        while self.bookmarks.len() > self.room() {
            self.bookmarks = self.bookmarks.drain(..).skip(1).step_by(2).collect();
            self.spacing *= 2.0;
        }
    }

    /// Keeps its bookmarks within an equal share of the memory, among so many `runs`.
    pub fn share_memory(&mut self, runs: usize) {
        self.bytes = BOOKMARK_BYTES / runs;
        self.thin_bookmarks();
    }

    /// A change at the time of a sample comes before it, as it does in a replay.
    pub fn sample_if_due(&mut self) -> Result<(), Error> {
        if self.history.due(self.run.end()).is_some_and(|due| due <= self.run.time()) {
            if self.history.series.times.len().is_multiple_of(SAMPLES_PER_EXTREME) {
                self.extremes.record(&self.run);
            }
            if self.history.previous.is_empty() {
                self.recover_last_sample()?;
            }
            self.history.record(&self.run, &self.geometry);
        }
        Ok(())
    }

    /// Arrival times are interpolated between samples, so a new branch needs the field at the one before it.
    fn recover_last_sample(&mut self) -> Result<(), Error> {
        let time = self.history.series.times.last().map_or(0.0, |&time| time.max(self.resumed_at));
        let mut run = self.run.sibling(self.run.scenario())?;
        if let Some(bookmark) = self.bookmarks.iter().rfind(|bookmark| bookmark.state.time <= time) {
            run.return_to(bookmark)?;
        }
        run.advance_to(time)?;
        run.simulation().read_field(self.history.featured, &mut self.history.previous);
        Ok(())
    }

    /// Goes to the latest bookmark before `time`, if that is nearer to it.
    pub fn seek(&mut self, time: f64) -> Result<(), Error> {
        let (now, latest) =
            (self.run.time(), self.bookmarks.iter().rfind(|bookmark| bookmark.state.time < time));
        match latest {
            Some(bookmark) if time < now || bookmark.state.time > now => self.run.return_to(bookmark),
            None if time < now && self.resumed_at > 0.0 => self.restart(),
            None if time < now => self.run.reset(),
            _ => Ok(()),
        }
    }

    /// Goes back to the start, and forgets the run.
    pub fn restart(&mut self) -> Result<(), Error> {
        self.run.reset()?;
        self.begin(&self.probe_points());
        Ok(())
    }

    fn probe_points(&self) -> Vec<Vec<f64>> {
        self.history.probes.iter().map(|probe| probe.point.clone()).collect()
    }

    /// Begins the records anew, for a run that is at its start.
    fn begin(&mut self, probes: &[Vec<f64>]) {
        self.history = History::new(&self.run, self.history.featured, &self.geometry, probes);
        (self.bookmarks, self.resumed_at) = (vec![], 0.0);
        self.spacing = self.run.end() / MOST_BOOKMARKS as f64;
        self.extremes.truncate(0.0);
        self.extremes.record(&self.run);
    }

    /// Forgets what a change at `time` has made untrue. The first `events` events are unchanged.
    pub fn forget(&mut self, time: f64, events: usize) {
        if time == 0.0 {
            return self.begin(&self.probe_points());
        }
        self.bookmarks.retain(|bookmark| bookmark.state.time <= time && bookmark.events <= events);
        self.history.truncate(time);
        self.extremes.truncate(time);
    }

    /// Switches to `scenario`, at the latest moment up to now that the two share.
    pub fn adopt(&mut self, scenario: &Scenario) -> Result<(), Error> {
        let run = self.run.sibling(scenario)?;
        let (old, new) = (&self.run.scenario().document, &run.scenario().document);
        let shared = old.events.iter().zip(&new.events).take_while(|(a, b)| a == b).count();
        let diverges_at = [old, new]
            .iter()
            .filter_map(|document| document.events.get(shared))
            .fold(f64::INFINITY, |time, event| time.min(event.t));
        if diverges_at == 0.0 || !same_model(old, new) {
            *self = if old.domain == new.domain && old.compartments.len() == new.compartments.len() {
                Self::on(run, self.geometry.clone())
            } else {
                Self::new(run)
            };
            return Ok(());
        }
        let (now, here) = (self.run.time(), self.run.bookmark());
        self.run = run;
        self.forget(diverges_at, shared);
        match self.bookmarks.last() {
            // A bookmark has no last step to report, so at least one step is replayed.
            _ if now < diverges_at && here.state.time < now => self.run.return_to(&here),
            None => self.restart(),
            Some(_) => self.seek(diverges_at.min(now)),
        }
    }

    /// Records what `view` needs. For the past of a new probe or formula, the run goes back to its start.
    pub fn set_view(&mut self, view: &View) -> Result<(), Error> {
        let has_new_formula = self.extremes.follow(&self.run, &MapContent::all(&self.run, view)?);
        let known =
            |point: &Vec<f64>| self.history.probes.iter().find(|probe| probe.point == *point).cloned();
        match view.probes.iter().map(known).collect() {
            Some(probes) if !has_new_formula => self.history.probes = probes,
            _ => {
                if self.run.time() > 0.0 {
                    self.run.reset()?;
                }
                self.begin(&view.probes);
            }
        }
        Ok(())
    }
}
