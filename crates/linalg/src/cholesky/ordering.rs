//! Orders of elimination that keep a factor sparse.

use crate::lattice::Shape;
use crate::links::Links;
use alloc::{vec, vec::Vec};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

/// A mesh's nodes, by approximate minimum degree.
pub(super) fn minimum_degree(links: &Links) -> Vec<u32> {
    let nodes = links.nodes();
    // Neighbours come in increasing order, so these columns are sorted, as AMD requires.
    let (mut starts, mut rows) = (vec![0], vec![]);
    for node in 0..nodes {
        rows.extend(links.around(node).map(|(other, _)| other as u32));
        starts.push(rows.len() as u32);
    }
    let matrix = SymbolicSparseColMatRef::new_unsorted_checked(nodes, nodes, &starts, None, &rows);
    let (mut order, mut place) = (vec![0; nodes], vec![0; nodes]);
    let mut buffer = MemBuffer::new(amd::order_scratch::<u32>(nodes, rows.len()));
    amd::order(&mut order, &mut place, matrix, amd::Control::default(), MemStack::new(&mut buffer))
        .expect("a mesh within the limits has indices that fit");
    order
}

/// A rectangle's nodes, by nested dissection. The cuts are diagonal, since in the five-point stencil a
/// diagonal line of nodes separates as well as a straight one, and has fewer for its length.
pub(super) fn dissection(shape: Shape) -> Vec<u32> {
    let mut order = Vec::with_capacity(shape.len());
    let point = |node: usize| {
        let [i, j] = [0, 1].map(|axis| shape.index(node, axis) as i32);
        ([i + j, i - j], node as u32)
    };
    dissect((0..shape.len()).map(point).collect(), &mut order);
    order
}

/// Appends the nodes on either side of a cut, and then those on it. Each comes with its two diagonals.
fn dissect(points: Vec<([i32; 2], u32)>, order: &mut Vec<u32>) {
    let [first, second] = [0, 1].map(|k| {
        points.iter().fold([i32::MAX, i32::MIN], |[low, high], (at, _)| [low.min(at[k]), high.max(at[k])])
    });
    let across = usize::from(second[1] - second[0] > first[1] - first[0]);
    let sum: i64 = points.iter().map(|(at, _)| i64::from(at[across])).sum();
    let cut = (2 * sum + points.len() as i64).div_euclid(2 * points.len() as i64) as i32;
    let mut parts = [vec![], vec![], vec![]];
    for point in points {
        parts[(1 + (point.0[across] - cut).signum()) as usize].push(point);
    }
    let [before, on, after] = parts;
    [before, after].into_iter().filter(|part| !part.is_empty()).for_each(|part| dissect(part, order));
    order.extend(on.iter().map(|&(_, node)| node));
}
