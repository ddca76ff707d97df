//! Meshes a land near a node count, keeping its area, and reports what the mesh can't show.

use super::coast::Coast;
use super::fill::{HEIGHT, fill};
use super::outline::{Mark, name_sides, trace};
use super::{MAX_NODES, Mesh};
use crate::land::Land;
use crate::messages::{GeoNote, GeoProblem};
use crate::plane::{area, perimeter};
use epifield_message::{InputError, Message};

/// The error in area that is aimed for, and the most that is accepted.
const AIM: f64 = 0.005;
const LIMIT: f64 = 0.01;
/// Each attempt draws the coast this much finer than the last.
const FINER: f64 = 0.8;
const ATTEMPTS: usize = 24;
/// The most nodes on the coast. Triangulating a long straight strip takes time that grows as their square.
const MAX_COAST: f64 = 30_000.0;

/// The lattice spacing h that gives `nodes`, when the coast's is `fineness` h. A coastal node stands for half
/// as much area as an inland one, so: area / (HEIGHT h^2) + length (1 / fineness - 1/2) / h = nodes.
pub(super) fn spacing(area: f64, length: f64, fineness: f64, nodes: usize) -> f64 {
    let (a, b, nodes) = (area / HEIGHT, length * (1.0 / fineness - 0.55), nodes as f64);
    (b + (b * b + 4.0 * a * nodes).sqrt()) / (2.0 * nodes)
}

/// Meshes `land` with about `nodes` nodes.
pub fn mesh_land(land: &Land, nodes: usize, notes: &mut Vec<Message>) -> Result<Mesh, InputError> {
    let (size, full_length) = (land.area(), land.rings.iter().map(|ring| perimeter(ring)).sum::<f64>());
    let draw = |spacing: f64| land.rings.iter().map(|ring| Coast::new(ring, spacing)).collect::<Vec<_>>();
    let (mut fineness, mut along_coast) = (1.0, f64::INFINITY);
    let most = (2 * MAX_NODES).min(4 * nodes + 20_000);
    let mut best: Option<(f64, Mesh, _, _)> = None;
    for attempt in 0..ATTEMPTS {
        // A redrawn coast is shorter than the true one, so measure it before settling on a spacing.
        let rough = draw(along_coast.min(fineness * spacing(size, full_length, fineness, nodes)));
        let length = rough.iter().map(|coast| perimeter(&coast.points)).sum();
        along_coast = (FINER * along_coast).min(fineness * spacing(size, length, fineness, nodes));
        // No triangle fits across land that is on average much narrower than the spacing.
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
    let cause = GeoProblem::TooThin;
    let (_, mut mesh, marks, coasts) = best.ok_or_else(|| InputError::new("", cause))?;
    if mesh.points.len() > nodes + nodes / 4 {
        notes.push(GeoNote::MoreNodes { used: mesh.points.len(), asked: nodes }.into());
    }
    report(land, &mesh, &marks, notes);
    // Islands are no surprise, but districts that fail to meet are.
    if land.districts.len() > 1 {
        mesh.note_pieces(notes);
    }
    trace(&mut mesh, &marks, &coasts.iter().map(|coast| coast.length).collect::<Vec<_>>());
    name_sides(&mut mesh);
    Ok(mesh)
}

fn report(land: &Land, mesh: &Mesh, marks: &[Option<Mark>], notes: &mut Vec<Message>) {
    let sizes: Vec<f64> = land.rings.iter().map(|ring| area(ring)).collect();
    let (mut home, mut owner, piece) = (vec![None; sizes.len()], vec![None; marks.len()], mesh.pieces());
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
    for sign in [1.0, -1.0] {
        // Islands have a positive area and lakes a negative one.
        // Rounding leaves tiny rings between districts, which count as neither.
        let lost = |&ring: &usize| home[ring].is_none() && sign * sizes[ring] > 1e-9 * sizes[0];
        let gone: Vec<usize> = (0..sizes.len()).filter(lost).collect();
        let Some(&largest) = gone.first() else { continue };
        let share = 100.0 * sign * gone.iter().map(|&ring| sizes[ring]).sum::<f64>() / land.area();
        let percent = format!("{share:.1e}").parse().unwrap_or(share);
        let at = land.locate(land.rings[largest][0]);
        let note = match (sign > 0.0, gone.len()) {
            (true, 1) => GeoNote::IslandLeftOut { percent, at },
            (true, count) => GeoNote::IslandsLeftOut { count, percent, at },
            (false, 1) => GeoNote::LakeFilledIn { percent, at },
            (false, count) => GeoNote::LakesFilledIn { count, percent, at },
        };
        notes.push(note.into());
    }
    if let Some(node) = cut {
        notes.push(GeoNote::CutOff { at: land.locate(mesh.points[node]) }.into());
    }
    if let Some(node) = joined {
        notes.push(GeoNote::Joined { at: land.locate(mesh.points[node]) }.into());
    }
}
