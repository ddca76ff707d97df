//! The state behind one `<epifield-sim>`.

use crate::layout::{self, Curve};
use crate::measures::{self, Action};
use crate::panels::Painter;
use crate::pinned::Pin;
use crate::timeline::Timeline;
use epifield_scenario::format::{Document, Event, View};
use epifield_scenario::interactive::{Atlas, Description, District, Town};
use epifield_scenario::{Error, Run, Scenario};
use serde::Serialize;

messages! {
    /// What changes only with the scenario or its view.
    #[derive(Serialize)]
    pub struct Info {
        pub revision: u32,
        pub description: Description,
        /// With its view, but without its events.
        #[serde(serialize_with = "as_json")]
        #[cfg_attr(feature = "typescript", ts(as = "Document"))]
        pub document: Document,
        /// Whether the maps and data in `document`, `districts` and `atlas` are left out because the page has them.
        pub light: bool,
        pub districts: Vec<District>,
        pub atlas: Option<Atlas>,
        /// The largest in the window.
        pub towns: Vec<Town>,
        /// The town of the first cases.
        pub origin: Option<Town>,
        pub notices: Vec<String>,
        pub bounds: Vec<[f64; 2]>,
        pub nodes: usize,
        /// The axes that run across and up the maps, and their left, bottom, right and top.
        pub axes: [usize; 2],
        pub window: [f64; 4],
        /// The window before any zoom.
        pub home: [f64; 4],
        pub depth: f64,
        pub curves: Vec<Curve>,
        /// The sliders' values when the scenario was loaded.
        pub defaults: Vec<(String, f64)>,
        /// The measures that apply to the model.
        pub measures: Vec<Action>,
    }
}

/// One writer of scenarios is enough for the module. The worker parses its text.
fn as_json<S: serde::Serializer>(document: &Document, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&Scenario { document: document.clone() }.to_json())
}

pub struct Session {
    pub(crate) live: Timeline,
    pub(crate) pinned: Option<Pin>,
    pub(crate) view: View,
    pub(crate) painter: Painter,
    /// The events that were written into the scenario, as opposed to recorded from gestures.
    pub(crate) authored: Vec<Event>,
    pub(crate) defaults: Vec<(String, f64)>,
    pub(crate) undo: Vec<Document>,
    pub(crate) redo: Vec<Document>,
    /// The time that a replay is on its way back to.
    pub(crate) goal: f64,
    pub(crate) revision: u32,
    /// The revision at which the model last changed.
    pub(crate) model_revision: u32,
}

impl Session {
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        let mut scenario = scenario.clone();
        let saved = scenario.document.pinned.take();
        let mut session = Self::of(Run::new(&scenario)?)?;
        session.pin(saved.map(|saved| Pin::open(session.run(), *saved)).transpose()?);
        Ok(session)
    }

    /// A session of a run that is at its start.
    pub fn of(run: Run) -> Result<Self, Error> {
        let (document, defaults) = (
            &run.scenario().document,
            run.sliders().iter().map(|slider| (slider.name.clone(), slider.value)).collect(),
        );
        let (view, authored) = (document.view.clone(), document.events.clone());
        let mut live = Timeline::new(run);
        live.set_view(&view)?;
        let painter = Painter::new(&live, &view)?;
        Ok(Self {
            live,
            pinned: None,
            view,
            painter,
            authored,
            defaults,
            undo: vec![],
            redo: vec![],
            goal: 0.0,
            revision: 0,
            model_revision: 0,
        })
    }

    pub fn run(&self) -> &Run {
        &self.live.run
    }

    /// The time on the clock or, during a replay, the time that it is going back to.
    pub fn goal(&self) -> f64 {
        self.goal.max(self.run().time())
    }

    /// Runs toward `time` for as long as `keep_going` says, and tells whether it got there.
    pub fn advance(&mut self, time: f64, mut keep_going: impl FnMut() -> bool) -> Result<bool, Error> {
        while self.live.run.time() < time {
            self.live.advance_toward(time).inspect_err(|_| self.goal = 0.0)?;
            self.advance_pinned();
            if !keep_going() {
                break;
            }
        }
        Ok(self.live.run.time() >= time)
    }

    /// Brings the pinned run to the same time.
    pub(crate) fn advance_pinned(&mut self) {
        if let Some(pinned) = &mut self.pinned {
            pinned.follow(self.live.run.time());
        }
    }

    /// Two runs share the memory that bookmarks may take.
    pub(crate) fn pin(&mut self, pinned: Option<Pin>) {
        self.pinned = pinned;
        let runs = 1 + usize::from(self.pinned.is_some());
        let timelines = self.pinned.iter_mut().map(|pinned| &mut pinned.timeline).chain([&mut self.live]);
        timelines.for_each(|timeline| timeline.share_memory(runs));
    }

    /// The scenario as it would be saved: it replays this run, and shows this view.
    pub fn scenario(&self) -> Scenario {
        let mut document = self.document();
        // A slider dragged while the clock stands leaves only its last value.
        document.events.dedup_by(|later, earlier| {
            let repeats = later.continues
                && later.t == earlier.t
                && later.set.0.len() == 1
                && earlier.set.0.len() == 1
                && later.set.0[0].0 == earlier.set.0[0].0;
            if repeats {
                earlier.set = later.set.clone();
            }
            repeats
        });
        self.with_pinned(document)
    }

    /// `document`, carrying the pinned run.
    pub(crate) fn with_pinned(&self, mut document: Document) -> Scenario {
        if let Some(pinned) = &self.pinned {
            document.pinned = Some(Box::new(pinned.save(&document)));
        }
        Scenario { document }
    }

    /// For a page that has the info of revision `known`.
    pub fn info(&self, known: Option<u32>) -> Info {
        let light = known.is_some_and(|known| known >= self.model_revision);
        let mut document = Document { events: vec![], ..self.document() };
        if light {
            (document.domain.geojson, document.domain.file, document.data, document.observed) =
                Default::default();
        }
        let (run, plane) = (self.run(), self.painter.plane);
        let grid = run.simulation().grid();
        Info {
            revision: self.revision,
            description: run.describe(),
            measures: measures::actions(&document),
            document,
            light,
            districts: if light { vec![] } else { run.districts() },
            atlas: run.atlas().filter(|_| !light).cloned(),
            towns: self.towns_in_view(),
            origin: self.origin().cloned(),
            notices: run.notices(),
            bounds: grid.bounds(),
            nodes: grid.points().count(),
            axes: plane.axes,
            window: plane.window,
            home: layout::plane(run, &View { window: None, ..self.view.clone() }).window,
            depth: plane.depth,
            curves: self.painter.curves.clone(),
            defaults: self.defaults.clone(),
        }
    }
}
