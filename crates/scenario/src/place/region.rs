//! Meshes a land near a node count, keeping its area, and reports what the mesh can't show.

use super::coast::Coast;
use super::fill::{HEIGHT, fill};
use super::outline::{Mark, trace};
use super::plane::{area, perimeter};
use super::{Land, MAX_NODES, Triangles};
use crate::error::{Error, short};

/// The error in area that is aimed for, and the most that is accepted.
const AIM: f64 = 0.005;
const LIMIT: f64 = 0.01;
/// Each attempt draws the coast this much finer than the last.
const FINER: f64 = 0.8;
const ATTEMPTS: usize = 24;
/// The most nodes on the coast. Triangulating a long straight strip takes time that grows as their square.
const MAX_COAST: f64 = 30_000.0;

/// The lattice spacing h that gives `nodes`, when the coast's is `fineness` h. A coastal node has half a
/// lattice node's land, so: area / (HEIGHT h^2) + length (1 / fineness - 1/2) / h = nodes.
pub(super) fn spacing(area: f64, length: f64, fineness: f64, nodes: usize) -> f64 {
    let (a, b, nodes) = (area / HEIGHT, length * (1.0 / fineness - 0.55), nodes as f64);
    (b + (b * b + 4.0 * a * nodes).sqrt()) / (2.0 * nodes)
}

pub(super) fn mesh(land: &Land, nodes: usize, notices: &mut Vec<String>) -> Result<Triangles, Error> {
    let (size, full_length) = (land.area(), land.rings.iter().map(|ring| perimeter(ring)).sum::<f64>());
    let draw = |spacing: f64| land.rings.iter().map(|ring| Coast::new(ring, spacing)).collect::<Vec<_>>();
    let (mut fineness, mut along_coast) = (1.0, f64::INFINITY);
    let most = (2 * MAX_NODES).min(4 * nodes + 20_000);
    let mut best: Option<(f64, Triangles, _, _)> = None;
    for attempt in 0..ATTEMPTS {
        // A redrawn coast is shorter than the true one, so measure it before settling on a spacing.
        let rough = draw(along_coast.min(fineness * spacing(size, full_length, fineness, nodes)));
        let length = rough.iter().map(|coast| perimeter(&coast.points)).sum();
        along_coast = (FINER * along_coast).min(fineness * spacing(size, length, fineness, nodes));
        // No triangle fits across land that is on average much narrower than that.
        along_coast = along_coast.min(4.0 * size / full_length);
        let inland = along_coast / fineness;
        if size / (inland * inland) + full_length / along_coast > most as f64
            || length / along_coast > MAX_COAST
        {
            break;
        }
        let coasts = draw(along_coast);
        if let Some((mesh, marks)) = fill(&coasts, [inland, along_coast]) {
            let error = (mesh.area() / size - 1.0).abs();
            if error < LIMIT && best.as_ref().is_none_or(|(least, ..)| error < *least) {
                best = Some((error, mesh, marks, coasts));
            }
        }
        if best.as_ref().is_some_and(|(error, ..)| *error < AIM || attempt > 0) {
            break;
        }
        fineness = (FINER * fineness).max(0.5);
    }
    let cause = "the land is too thin or too scattered to mesh with its area within 1%; use more nodes, or a part of it";
    let (_, mut mesh, marks, coasts) = best.ok_or_else(|| Error::input("domain", cause))?;
    if mesh.points.len() > nodes + nodes / 4 {
        notices.push(format!("Keeping the area within 1% took {} nodes, not {nodes}.", mesh.points.len()));
    }
    report(land, &mesh, &marks, notices);
    trace(&mut mesh, &marks, &coasts.iter().map(|coast| coast.length).collect::<Vec<_>>());
    Ok(mesh)
}

/// By node, the first node of the piece of land that it is on.
fn pieces(mesh: &Triangles) -> Vec<usize> {
    let (next, mut piece) = (mesh.successors(), vec![usize::MAX; mesh.points.len()]);
    let mut pending = vec![];
    for first in 0..piece.len() {
        pending.push(first);
        while let Some(node) = pending.pop() {
            if piece[node] == usize::MAX {
                piece[node] = first;
                pending.extend(&next[node]);
            }
        }
    }
    piece
}

fn report(land: &Land, mesh: &Triangles, marks: &[Option<Mark>], notices: &mut Vec<String>) {
    let sizes: Vec<f64> = land.rings.iter().map(|ring| area(ring)).collect();
    let (mut home, mut owner, piece) = (vec![None; sizes.len()], vec![None; marks.len()], pieces(mesh));
    let (mut cut, mut joined) = (None, None);
    let mut members = vec![0; piece.len()];
    piece.iter().for_each(|&first| members[first] += 1);
    for (node, ring) in marks.iter().enumerate().filter_map(|(node, mark)| Some((node, mark.as_ref()?.ring)))
    {
        let (known, here) = (*home[ring].get_or_insert(piece[node]), piece[node]);
        if sizes[ring] > 0.0 && known != here {
            cut.get_or_insert(if members[here] < members[known] { here } else { known });
        } else if sizes[ring] > 0.0 && *owner[here].get_or_insert(ring) != ring {
            joined.get_or_insert(node);
        }
    }
    for (sign, fate, kind) in [(1.0, "Left out", "island"), (-1.0, "Filled in", "lake")] {
        // Rounding leaves specks between districts; they are no lakes.
        let lost = |&ring: &usize| home[ring].is_none() && sign * sizes[ring] > 1e-9 * sizes[0];
        let gone: Vec<usize> = (0..sizes.len()).filter(lost).collect();
        let Some(&largest) = gone.first() else { continue };
        let share = 100.0 * sign * gone.iter().map(|&ring| sizes[ring]).sum::<f64>() / land.area();
        let (count, plural, which) = (
            gone.len(),
            if gone.len() > 1 { "s" } else { "" },
            if gone.len() > 1 { "The largest" } else { "It" },
        );
        notices.push(format!(
            "{fate}, as too small for the mesh: {count} {kind}{plural}, {}% of the area. {which} is at {}.",
            short(format!("{share:.1e}").parse().unwrap_or(share)),
            land.locate(land.rings[largest][0])
        ));
    }
    if let Some(node) = cut {
        let place = land.locate(mesh.points[node]);
        notices.push(format!(
            "Land at {place} is cut off, as its link is narrower than the mesh. More nodes would keep it."
        ));
    }
    if let Some(node) = joined {
        let place = land.locate(mesh.points[node]);
        notices.push(format!(
            "Land at {place} is joined to its neighbour, as the strait is narrower than the mesh."
        ));
    }
}
