//! Where a factor has values: the symbolic phase, which depends only on the mesh or the grid.
//!
//! Columns are grouped into panels that share their rows, so that the solves run in SIMD and read one
//! index for a row of values. A panel that finds too few columns is filled up with the identity's.

use super::ordering::{dissection, minimum_degree};
use crate::lattice::Shape;
use crate::links::Links;
use alloc::{vec, vec::Vec};
use core::ops::Range;

pub(super) const WIDTH: usize = 4;
/// One value for each column of a panel.
pub(super) type Panel = [f64; WIDTH];

const NONE: u32 = u32::MAX;

/// The order of elimination, and the entries that the factor has.
#[derive(Debug)]
pub struct Pattern {
    /// Each node's column.
    pub(super) columns: Vec<u32>,
    /// The columns that are no node's.
    pub(super) fillers: Vec<u32>,
    /// Each panel's rows: its own, then those below in order, with the last repeated to make their number even.
    pub(super) rows: Vec<u32>,
    starts: Vec<u32>,
    /// For each weight of the stencil, the index of its value among the rows' values; past them all if it has none.
    pub(super) slots: Vec<u32>,
    /// How many lists the stencil keeps its weights in.
    pub(super) lists: usize,
}

/// Each column's parent in the elimination tree, given the earlier columns that each is coupled to.
fn elimination_tree(earlier: &[Vec<u32>]) -> Vec<u32> {
    let (mut parents, mut ancestors) = (vec![NONE; earlier.len()], vec![NONE; earlier.len()]);
    for (column, coupled) in (0..).zip(earlier) {
        for mut next in coupled.iter().copied() {
            while next < column {
                let above = core::mem::replace(&mut ancestors[next as usize], column);
                if above == NONE {
                    parents[next as usize] = column;
                }
                next = above;
            }
        }
    }
    parents
}

/// Each column's place once they are in panels, and the number of panels. A column joins the next one's
/// panel if its parent is in that panel or is that panel's parent, which adds no rows to any other.
fn group(parents: &[u32]) -> (Vec<u32>, usize) {
    let (mut from_end, mut top, mut panels) = (vec![0; parents.len()], usize::MAX, 0);
    for (column, &parent) in parents.iter().enumerate().rev() {
        if top - column >= WIDTH || (parent as usize > top && parent != parents[top]) {
            (top, panels) = (column, panels + 1);
        }
        from_end[column] = (panels - 1) * WIDTH + top - column;
    }
    (from_end.iter().map(|back| (panels * WIDTH - 1 - back) as u32).collect(), panels)
}

impl Pattern {
    /// Ordered by approximate minimum degree.
    pub fn of_mesh(links: &Links) -> Self {
        Self::new(&minimum_degree(links), &links.ends, 1)
    }

    /// Ordered by nested dissection. No axis may be periodic.
    pub fn of_rectangle(shape: Shape) -> Self {
        // The edges that wrap round have no weight.
        let edge = |(i, j): (usize, usize)| [i, j.max(i)].map(|node| node as u32);
        Self::new(
            &dissection(shape),
            &(0..2).flat_map(|axis| shape.edges(axis)).map(edge).collect::<Vec<_>>(),
            2,
        )
    }

    /// For nodes taken in `order`. An edge from a node to itself stands for none.
    fn new(order: &[u32], edges: &[[u32; 2]], lists: usize) -> Self {
        let mut place = vec![0; order.len()];
        (0..).zip(order).for_each(|(column, &node)| place[node as usize] = column);
        let ends = |place: &[u32], edge: &[u32; 2]| {
            let [i, j] = edge.map(|node| place[node as usize]);
            (i != j).then_some((i.min(j), i.max(j)))
        };
        let mut earlier = vec![vec![]; order.len()];
        edges.iter().filter_map(|edge| ends(&place, edge)).for_each(|(i, j)| earlier[j as usize].push(i));
        let (grouped, panels) = group(&elimination_tree(&earlier));
        place.iter_mut().for_each(|place| *place = grouped[*place as usize]);

        // A row has values in the panels on the paths up the tree from those that it is coupled to.
        let mut below = vec![Vec::<u32>::new(); panels];
        for (&row, coupled) in grouped.iter().zip(&earlier) {
            for mut panel in coupled.iter().map(|&column| grouped[column as usize] as usize / WIDTH) {
                while panel < row as usize / WIDTH && below[panel].last() != Some(&row) {
                    below[panel].push(row);
                    panel = below[panel][0] as usize / WIDTH;
                }
            }
        }
        let (mut rows, mut starts) = (vec![], vec![0]);
        for (first, below) in (0..).step_by(WIDTH).zip(&below) {
            rows.extend((first..first + WIDTH as u32).chain(below.iter().copied()));
            rows.extend(below.last().filter(|_| below.len() % 2 == 1));
            starts.push(rows.len() as u32);
        }
        let ends_of_gaps = grouped.iter().copied();
        let starts_of_gaps = [0].into_iter().chain(grouped.iter().map(|place| place + 1));
        let fillers = starts_of_gaps.zip(ends_of_gaps).flat_map(|(start, end)| start..end).collect();
        let mut pattern = Self { columns: place, fillers, rows, starts, slots: vec![], lists };
        let slot =
            |edge| ends(&pattern.columns, edge).map_or(NONE, |(column, row)| pattern.slot(row, column));
        pattern.slots = edges.iter().map(slot).collect();
        pattern
    }

    /// The index of an entry on or below the diagonal among the rows' values.
    pub(super) fn slot(&self, row: u32, column: u32) -> u32 {
        let span = self.span(column as usize / WIDTH);
        let index = span.start + self.rows[span].partition_point(|&other| other < row);
        (index * WIDTH + column as usize % WIDTH) as u32
    }

    pub(super) fn panels(&self) -> usize {
        self.starts.len() - 1
    }

    /// A panel's part of `rows`.
    #[inline(always)]
    pub(super) fn span(&self, panel: usize) -> Range<usize> {
        self.starts[panel] as usize..self.starts[panel + 1] as usize
    }

    /// Lists, in order, the panels that values at `nodes` reach. `reached` is room for a flag a panel.
    pub(super) fn find_reach(
        &self,
        nodes: impl Iterator<Item = usize>,
        reached: &mut [bool],
        reach: &mut Vec<usize>,
    ) {
        reached.fill(false);
        for node in nodes {
            let mut next = Some(self.columns[node] as usize / WIDTH);
            while let Some(panel) = next.filter(|&panel| !reached[panel]) {
                reached[panel] = true;
                next = self.parent(panel);
            }
        }
        reach.clear();
        reach.extend((0..reached.len()).filter(|&panel| reached[panel]));
    }

    /// The next panel that a value in this one reaches.
    pub(super) fn parent(&self, panel: usize) -> Option<usize> {
        self.rows[self.span(panel)].get(WIDTH).map(|&row| row as usize / WIDTH)
    }
}
