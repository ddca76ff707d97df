//! A country's towns, as the page shows and picks them.

use crate::session::Session;
use epifield_scenario::interactive::{Town, Towns};
use serde::Serialize;

/// More than a map has room to name.
const IN_VIEW: usize = 250;
const MATCHES: usize = 6;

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

    /// What a scenario can call a town, unless a larger one in its province has its name.
    pub fn town_name(&self, index: usize) -> Option<String> {
        self.run().towns()?.unique_name(self.all_towns().get(index)?)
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
