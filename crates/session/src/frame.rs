//! One frame: all that the page draws at a moment.

use crate::borders::{BorderProfile, profiles};
use crate::districts::DistrictFigures;
use crate::history::{Probe, Series, Summary};
use crate::marks::{Mark, marks};
use crate::observed::{Modelled, modelled};
use crate::panels::Panel;
use crate::session::Session;
use crate::towns::TownFigures;
use epifield_message::printable;
use epifield_render::Image;
use epifield_scenario::RunNote;
use serde::{Deserialize, Serialize};

const LARGEST_PICTURE: f64 = 4096.0;

messages! {
    /// The viewer's side of a frame: the size of its pictures, the theme and the pointer.
    #[derive(Default, Deserialize)]
    pub struct Display {
        /// Of each picture, in pixels.
        pub width: f64,
        pub height: f64,
        pub dark: bool,
        /// Whether there is room for only one map, and which of the view's it is, if not the featured one.
        pub single: bool,
        pub pick: Option<usize>,
        /// The pointer, in the plane on show.
        pub hover: Option<[f64; 2]>,
        /// Whether to add up each district.
        #[serde(default)]
        #[cfg_attr(feature = "typescript", ts(as = "Option<bool>", optional))]
        pub districts: bool,
        /// The town under the pointer.
        #[serde(default)]
        #[cfg_attr(feature = "typescript", ts(optional))]
        pub town: Option<usize>,
        /// The observed series on show.
        #[serde(default)]
        #[cfg_attr(feature = "typescript", ts(as = "Option<usize>", optional))]
        pub observed: usize,
    }

    /// The ledger, summed over the compartments but for `flows`.
    #[derive(Serialize)]
    pub struct Account {
        pub initial: f64,
        pub flows: Vec<f64>,
        pub noise: f64,
        pub brushed: f64,
        pub exited: f64,
    }

    /// The solver's work since the start.
    #[derive(Serialize)]
    #[serde(rename_all = "camelCase")]
    pub struct Work {
        pub steps: f64,
        pub last_step: f64,
        pub contact_iterations: f64,
        pub passes: f64,
        pub overshoot: f64,
    }

    /// A [`RunNote`], in English.
    #[derive(Serialize)]
    pub struct Note {
        pub text: String,
        pub warning: bool,
        pub nodes: Option<Vec<usize>>,
    }

    #[derive(Serialize)]
    pub struct Pinned {
        pub series: Series,
        pub summary: Summary,
        /// Why it has stopped short of now.
        pub failure: Option<String>,
    }

    #[derive(Serialize)]
    #[serde(rename_all = "camelCase")]
    pub struct Frame {
        /// Changes when [`crate::Info`] does.
        pub revision: u32,
        pub t: f64,
        pub goal: f64,
        pub totals: Vec<f64>,
        pub parameters: Vec<f64>,
        pub account: Account,
        pub work: Work,
        pub notes: Vec<Note>,
        pub panels: Vec<Panel>,
        pub borders: Vec<BorderProfile>,
        /// Up to now, so that a frame doesn't depend on how far the run has been before.
        pub series: Series,
        pub summary: Summary,
        pub pinned: Option<Pinned>,
        /// For the display's observed series.
        pub modelled: Option<Modelled>,
        pub probes: Vec<Probe>,
        pub marks: Vec<Mark>,
        /// Each compartment's largest error, where its exact solution is given.
        pub errors: Vec<Option<f64>>,
        /// The pointer's longitude and latitude, on a projected region.
        pub degrees: Option<[f64; 2]>,
        /// By district, each compartment's total, if the display asks for them.
        pub districts: Vec<Vec<f64>>,
        /// The same, unless the run was resumed from a checkpoint and has not been replayed.
        pub district_figures: Vec<DistrictFigures>,
        /// For the display's town.
        pub town: Option<TownFigures>,
        pub can_undo: bool,
        pub can_redo: bool,
    }
}

impl From<RunNote> for Note {
    fn from(note: RunNote) -> Self {
        Self { text: printable(&note.message.to_string()), warning: note.warning, nodes: note.nodes }
    }
}

impl Display {
    pub(crate) fn size(&self) -> [usize; 2] {
        [self.width, self.height]
            .map(|pixels| pixels.clamp(1.0, LARGEST_PICTURE) as usize)
            .map(|pixels| pixels.max(1))
    }
}

impl Session {
    /// The frame, and a picture for each of its panels that has one.
    pub fn frame(&mut self, display: &Display) -> (Frame, Vec<Option<Image>>) {
        let pinned = self.pinned.as_ref().map(|pinned| &pinned.timeline);
        let (fields, pinned_fields) =
            (self.run().simulation().fields(), pinned.map(|pinned| pinned.run.simulation().fields()));
        let borders = profiles(&mut self.live.run, &self.painter.curves, &fields);
        let painted =
            self.painter.paint((&self.live, &fields), pinned.zip(pinned_fields.as_deref()), display);
        let (panels, images) = painted.into_iter().unzip();

        let district_figures =
            if display.districts { self.live.history.districts.figures(&self.live.run) } else { vec![] };
        let town = display.town.and_then(|index| self.town_figures(index, &fields));

        let (goal, run, history) = (self.goal(), &self.live.run, &self.live.history);
        let (simulation, document) = (run.simulation(), &run.scenario().document);
        let (ledger, work) = (simulation.ledger(), simulation.statistics());
        let errors = document.compartments.iter().zip(&fields).map(|(compartment, field)| {
            let exact = self.painter.readouts[0].evaluate(run, compartment.exact.as_ref()?, &fields);
            Some(field.iter().zip(exact).map(|(u, exact)| (u - exact).abs()).fold(0.0, f64::max))
        });
        let frame = Frame {
            revision: self.revision,
            t: run.time(),
            goal,
            parameters: simulation.model().parameters.clone(),
            account: Account {
                initial: history.initial,
                noise: ledger.noise.iter().sum(),
                brushed: ledger.edited.iter().sum(),
                exited: run.exited(),
                flows: ledger.flows,
            },
            totals: ledger.present,
            work: Work {
                steps: work.steps as f64,
                last_step: simulation.last_step(),
                contact_iterations: work.contact_iterations as f64,
                passes: work.passes as f64,
                overshoot: work.overshoot,
            },
            notes: run.notes().into_iter().map(Note::from).collect(),
            panels,
            borders,
            series: history.series.until(run.time()),
            summary: history.summary(run),
            pinned: self.pinned.as_ref().map(|pinned| Pinned {
                series: pinned.timeline.history.series.clone(),
                summary: pinned.timeline.history.summary(&pinned.timeline.run),
                failure: pinned.failure(run.time()),
            }),
            modelled: modelled(run, history, display.observed),
            probes: history
                .probes
                .iter()
                .map(|probe| probe.until(run.time(), &fields, &self.live.geometry))
                .collect(),
            marks: marks(run, history.featured),
            errors: errors.collect(),
            degrees: display.hover.and_then(|point| Some(run.projection()?.to_degrees(point))),
            districts: if display.districts { run.district_totals() } else { vec![] },
            district_figures,
            town,
            can_undo: !self.undo.is_empty(),
            can_redo: !self.redo.is_empty(),
        };
        (frame, images)
    }
}
