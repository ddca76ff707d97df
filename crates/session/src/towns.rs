//! A country's towns, as the page shows and picks them.

use crate::messages::SessionProblem;
use crate::session::Session;
use epifield_scenario::Error;
use epifield_scenario::format::{Either, Event, Introduction};
use epifield_scenario::interactive::{Town, Towns};
use serde::Serialize;

/// More than a map has room to name.
const IN_VIEW: usize = 250;
const MATCHES: usize = 6;
/// For a scenario that introduces none of its own.
const FIRST_CASES: f64 = 10.0;

messages! {
    /// The outbreak in one town.
    #[derive(Serialize)]
    pub struct TownFigures {
        pub index: usize,
        /// Its population, divided among the compartments as it is at the nearest node.
        pub people: Vec<f64>,
        pub arrival: Option<f64>,
    }
}

impl Session {
    fn all_towns(&self) -> &[Town] {
        self.run().towns().map_or(&[], Towns::all)
    }

    /// The largest towns in the window.
    pub(crate) fn towns_in_view(&self) -> Vec<Town> {
        let [left, bottom, right, top] = self.painter.plane.window;
        let is_shown = |town: &&Town| {
            !town.part && (left..=right).contains(&town.point[0]) && (bottom..=top).contains(&town.point[1])
        };
        self.all_towns().iter().filter(is_shown).take(IN_VIEW).cloned().collect()
    }

    /// The towns that best match the start of a name.
    pub fn find_towns(&self, query: &str) -> Vec<&Town> {
        self.run().towns().map_or(vec![], |towns| towns.search(query, MATCHES))
    }

    /// The town of the first cases.
    pub(crate) fn origin(&self) -> Option<&Town> {
        let first =
            self.run().scenario().document.events.iter().find_map(|event| event.introduce.as_ref())?;
        match &first.at {
            Either::Short(name) => self.run().towns()?.named(name),
            Either::Full(point) => self.all_towns().iter().find(|town| town.degrees[..] == point[..]),
        }
    }

    /// Starts again, as Reset does, with the first cases in a town.
    pub(crate) fn start_in(&mut self, index: usize) -> Result<(), Error> {
        let (towns, town) = (self.run().towns().zip(self.all_towns().get(index)))
            .ok_or_else(|| Error::input("", SessionProblem::TownGone))?;
        // A larger town of its province may have its name.
        let at = towns.unique_name(town).map_or_else(|| Either::Full(town.degrees.to_vec()), Either::Short);
        let mut document = self.settings_kept();
        let first = document.events.iter().position(|event| event.introduce.is_some()).unwrap_or_else(|| {
            let to = document.compartments[self.live.history.featured].name.clone();
            let infection = document.flows.iter().find(|flow| flow.infection);
            let from = infection.and_then(|flow| flow.from.clone()).filter(|from| *from != to);
            let introduce = Some(Introduction { at: at.clone(), count: FIRST_CASES, to, from });
            document.events.insert(0, Event { introduce, ..Event::default() });
            0
        });
        document.events[first].introduce.iter_mut().for_each(|introduction| introduction.at = at.clone());
        let moved = document.events[first].clone();
        self.restart(document)?;
        self.authored.push(moved);
        Ok(())
    }

    pub(crate) fn town_figures(&self, index: usize, fields: &[Vec<f64>]) -> Option<TownFigures> {
        let (&Town { point: [x, y], population, .. }, run) = (self.all_towns().get(index)?, self.run());
        let axes = run.simulation().grid().coordinates();
        let distance = |node: usize| (axes[0][node] - x).powi(2) + (axes[1][node] - y).powi(2);
        let node = (0..axes[0].len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
        let all = fields.iter().map(|field| field[node].abs()).sum::<f64>().max(f64::MIN_POSITIVE);
        Some(TownFigures {
            index,
            people: fields.iter().map(|field| population * (field[node] / all)).collect(),
            arrival: self.live.history.arrivals(run.time()).nth(node).filter(|time| time.is_finite()),
        })
    }
}
