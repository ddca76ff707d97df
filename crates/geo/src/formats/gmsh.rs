//! Reads Gmsh's ASCII formats 2.2 and 4.1. Physical curves become named curves.

use crate::mesh::outline::{chains, name_sides, trace};
use crate::mesh::{Curve, MAX_NODES, Mesh};
use crate::messages::{GeoItems, GeoNote, GmshProblem, Position};
use crate::plane::{Point, area, bounds, check_extent, distance, edges, union};
use epifield_message::{InputError, Location, Message, at_most, require};
use i_overlay::core::fill_rule::FillRule;
use std::collections::BTreeMap;
use std::str::FromStr;

const MAX_GROUPS: usize = 256;
/// The most triangles round one node.
const MAX_FAN: usize = 1000;

/// The file, a line at a time.
struct Lines<'a> {
    rest: std::str::Lines<'a>,
    number: usize,
    words: Vec<&'a str>,
    line: &'a str,
}

impl Lines<'_> {
    fn error(&self, cause: GmshProblem) -> InputError {
        InputError::new(Location::Line { line: self.number }, cause)
    }

    /// Moves to the next line that isn't blank, if there is one.
    fn advance(&mut self) -> bool {
        self.words.clear();
        while self.words.is_empty() {
            let Some(line) = self.rest.next() else { return false };
            (self.line, self.number) = (line, self.number + 1);
            self.words.extend(line.split_whitespace());
        }
        true
    }

    fn next(&mut self) -> Result<&Self, InputError> {
        if self.advance() { Ok(self) } else { Err(self.error(GmshProblem::CutShort)) }
    }

    fn word<T: FromStr>(&self, index: usize) -> Result<T, InputError> {
        let word = self.words.get(index).ok_or_else(|| self.error(GmshProblem::TooFewNumbers))?;
        word.parse().map_err(|_| self.error(GmshProblem::WrongNumber { word: (*word).into() }))
    }

    fn count(&self, index: usize) -> Result<usize, InputError> {
        self.word::<u32>(index).map(|count| count as usize)
    }

    fn tag(&self, index: usize) -> Result<i32, InputError> {
        self.word::<i32>(index).map(i32::saturating_abs)
    }
}

/// Why an element that is no point, line or triangle is refused.
pub(super) fn unsupported(kind: usize) -> GmshProblem {
    match kind {
        3 => GmshProblem::Quadrangle,
        4..=7 => GmshProblem::Solid,
        _ => GmshProblem::OtherElement { kind },
    }
}

#[derive(Default)]
struct Contents {
    mesh: Mesh,
    heights: Vec<f64>,
    /// The nodes, by their tags.
    nodes: BTreeMap<i32, usize>,
    names: BTreeMap<i32, String>,
    /// By curve, its physical groups; and by group, the two nodes of each line.
    entities: BTreeMap<i32, Vec<i32>>,
    groups: BTreeMap<i32, Vec<[usize; 2]>>,
    /// The lines in all groups together.
    grouped: usize,
    periodic: bool,
}

impl Contents {
    fn node(&mut self, tag: i32, lines: &Lines, first: usize) -> Result<(), InputError> {
        let position: [f64; 3] = [lines.word(first)?, lines.word(first + 1)?, lines.word(first + 2)?];
        if !position.iter().all(|x| x.is_finite()) {
            return Err(lines.error(GmshProblem::NotFinite));
        } else if self.nodes.insert(tag, self.heights.len()).is_some() {
            return Err(lines.error(GmshProblem::RepeatedNode { tag }));
        } else if self.heights.len() == MAX_NODES {
            return Err(lines.error(GmshProblem::TooManyNodes { limit: MAX_NODES }));
        }
        self.mesh.points.push([position[0], position[1]]);
        self.heights.push(position[2]);
        Ok(())
    }

    fn element(
        &mut self,
        kind: usize,
        groups: &[i32],
        lines: &Lines,
        first: usize,
    ) -> Result<(), InputError> {
        let node = |k: usize| {
            let tag = lines.tag(first.saturating_add(k))?;
            self.nodes.get(&tag).copied().ok_or_else(|| lines.error(GmshProblem::UnknownNode { tag }))
        };
        match kind {
            1 => {
                let ends = [node(0)?, node(1)?];
                self.grouped += groups.len();
                at_most(4 * MAX_NODES, self.grouped, GeoItems::CurveLines, "")?;
                groups
                    .iter()
                    .filter(|&&group| group != 0)
                    .for_each(|&g| self.groups.entry(g).or_default().push(ends));
            }
            2 => {
                let mut corners = [node(0)?, node(1)?, node(2)?];
                let points = corners.map(|node| self.mesh.points[node]);
                if !edges(&points).all(|(a, b)| area(&points).abs() > 1e-9 * distance(a, b) * distance(a, b))
                {
                    return Err(lines.error(GmshProblem::FlatTriangle));
                } else if area(&points) < 0.0 {
                    corners.reverse();
                }
                let lowest = (0..3).min_by_key(|&k| corners[k]).unwrap_or(0);
                corners.rotate_left(lowest);
                self.mesh.triangles.push(corners.map(|node| node as u32));
            }
            15 => {}
            _ => return Err(lines.error(unsupported(kind))),
        }
        Ok(())
    }

    /// Reads the physical groups of each curve. In a partitioned mesh, a curve also has a parent and partitions.
    fn entities(&mut self, lines: &mut Lines, partitioned: bool) -> Result<(), InputError> {
        let (points, curves) = (lines.next()?.count(0)?, lines.count(1)?);
        (0..points).try_for_each(|_| lines.next().map(drop))?;
        for _ in 0..curves {
            lines.next()?;
            let at = if partitioned { 10 + lines.count(3)?.min(lines.words.len()) } else { 7 };
            // A cut between partitions has the groups of the surface that it cuts.
            let count =
                if partitioned && lines.count(1)? != 1 { 0 } else { lines.count(at)?.min(MAX_GROUPS) };
            self.entities
                .insert(lines.tag(0)?, (0..count).map(|k| lines.tag(at + 1 + k)).collect::<Result<_, _>>()?);
        }
        Ok(())
    }

    fn section(&mut self, name: &str, old: bool, lines: &mut Lines) -> Result<(), InputError> {
        match name {
            "$PhysicalNames" => {
                for _ in 0..lines.next()?.count(0)? {
                    if lines.next()?.count(0)? == 1 {
                        self.names
                            .insert(lines.tag(1)?, lines.line.split('"').nth(1).unwrap_or_default().into());
                    }
                }
            }
            "$Entities" => self.entities(lines, false)?,
            "$PartitionedEntities" => {
                lines.next()?;
                (0..lines.next()?.count(0)?).try_for_each(|_| lines.next().map(drop))?;
                self.entities(lines, true)?;
            }
            "$Periodic" => self.periodic |= lines.next()?.count(0)? > 0,
            "$Nodes" if old => {
                (0..lines.next()?.count(0)?).try_for_each(|_| self.node(lines.next()?.tag(0)?, lines, 1))?;
            }
            "$Nodes" => {
                for _ in 0..lines.next()?.count(0)? {
                    let tags: Vec<i32> = (0..lines.next()?.count(3)?)
                        .map(|_| lines.next()?.tag(0))
                        .collect::<Result<_, _>>()?;
                    tags.into_iter().try_for_each(|tag| self.node(tag, lines.next()?, 0))?;
                }
            }
            "$Elements" if old => {
                for _ in 0..lines.next()?.count(0)? {
                    let tags = lines.next()?.count(2)?;
                    let group = if tags > 0 { lines.tag(3)? } else { 0 };
                    self.element(lines.count(1)?, &[group], lines, tags.saturating_add(3))?;
                }
            }
            "$Elements" => {
                for _ in 0..lines.next()?.count(0)? {
                    let groups = self.entities.get(&lines.next()?.tag(1)?).cloned().unwrap_or_default();
                    let kind = lines.count(2)?;
                    (0..lines.count(3)?).try_for_each(|_| self.element(kind, &groups, lines.next()?, 1))?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn parse(text: &str) -> Result<Contents, InputError> {
    let (mut lines, mut contents) =
        (Lines { rest: text.lines(), number: 0, words: vec![], line: "" }, Contents::default());
    while lines.advance() && lines.words[0] != "$MeshFormat" {}
    require(!lines.words.is_empty(), GmshProblem::NotGmsh)?;
    let version: f64 = lines.next()?.word(0)?;
    if lines.count(1)? != 0 {
        return Err(lines.error(GmshProblem::Binary));
    } else if version != 4.1 && !(2.0..3.0).contains(&version) {
        return Err(lines.error(GmshProblem::Version { version }));
    }
    while lines.advance() {
        contents.section(lines.words[0], version < 3.0, &mut lines)?;
    }
    Ok(contents)
}

/// Refuses triangles that don't tile a piece of the plane.
fn check_tiling(mesh: &Mesh) -> Result<(), InputError> {
    for (node, next) in mesh.successors().iter().enumerate() {
        let [x, y]: Point = mesh.points[node];
        require(
            next.len() <= MAX_FAN && (1..next.len()).all(|k| !next[..k].contains(&next[k])),
            GmshProblem::OverlapAt { x, y },
        )?;
    }
    Ok(())
}

/// Refuses surfaces that overlap by much, and notes those that overlap at all.
fn check_overlap(mesh: &Mesh, notes: &mut Vec<Message>) -> Result<(), InputError> {
    let outline = |curve: &Curve| curve.nodes[1..].iter().map(|&node| mesh.points[node]).collect();
    let covered = union(&mesh.curves.iter().map(outline).collect::<Vec<_>>(), FillRule::Positive).rings;
    let share = 1.0 - covered.iter().map(|ring| area(ring)).sum::<f64>() / mesh.area();
    let percent = (1e5 * share).round() / 1e3;
    require(percent < 1.0, GmshProblem::SurfacesOverlap { percent })?;
    notes.extend((percent > 0.0).then(|| GeoNote::SurfacesOverlap { percent }.into()));
    Ok(())
}

/// Adds a physical group's curves: its lines on the boundary or, if it has none there, those inside the mesh.
fn add_curves(
    mesh: &mut Mesh,
    name: String,
    lines: &[[usize; 2]],
    edges: &[Vec<Vec<usize>>; 2],
    notes: &mut Vec<Message>,
) {
    let [boundary, inner] = edges.each_ref().map(|next| {
        let directed =
            |&[a, b]: &[usize; 2]| [[a, b], [b, a]].into_iter().find(|&[a, b]| next[a].contains(&b));
        lines.iter().filter_map(directed).collect::<Vec<_>>()
    });
    if boundary.is_empty() && !inner.is_empty() {
        notes.push(GeoNote::CurveInside { name: name.clone() }.into());
    } else if boundary.len() < lines.len() {
        notes.push(GeoNote::CurveInland { name: name.clone() }.into());
    }
    let mut next = vec![vec![]; mesh.points.len()];
    for [a, b] in if boundary.is_empty() { inner } else { boundary } {
        next[a].push(b);
    }
    let mut start = 0.0;
    for nodes in chains(next) {
        let curve = mesh.curve(name.clone(), nodes, start);
        start = curve.arc[curve.arc.len() - 1];
        mesh.curves.push(curve);
    }
}

/// The mesh that `text` holds.
pub fn read(text: &str, notes: &mut Vec<Message>) -> Result<Mesh, InputError> {
    let Contents { mut mesh, heights, names, groups, periodic, .. } = parse(text)?;
    require(!mesh.triangles.is_empty(), GmshProblem::NoTriangles)?;
    at_most(MAX_GROUPS, groups.len(), GeoItems::Curves, "")?;
    // Format 2.2 repeats a triangle for each group that it is in.
    mesh.triangles.sort_unstable();
    mesh.triangles.dedup();
    let kept = mesh.renumber((0..heights.len()).collect());
    let [low, high] = bounds(&mesh.points);
    check_extent([low, high])?;
    require(
        kept.iter().all(|&node| (heights[node] - heights[kept[0]]).abs() <= 1e-9 * distance(low, high)),
        GmshProblem::NotFlat,
    )?;
    check_tiling(&mesh)?;
    let welds = mesh.weld();
    let welded = mesh.renumber((0..kept.len()).collect());
    check_tiling(&mesh)?;
    trace(&mut mesh, &[], &[]);
    require(!mesh.curves.is_empty(), GmshProblem::Overlap)?;
    if let Some(welds) = &welds {
        check_overlap(&mesh, notes)?;
        notes.extend(welds.joined.map(|[x, y]| GeoNote::Welded { at: Position::Planar { x, y } }.into()));
        notes.extend(welds.apart.map(|[x, y]| GeoNote::NotWelded { at: Position::Planar { x, y } }.into()));
        mesh.note_pieces(notes);
    }
    notes.extend(periodic.then(|| GeoNote::Periodic.into()));

    let renumbered = |old: usize| {
        let node = kept.binary_search(&old).ok()?;
        welded.binary_search(&welds.as_ref().map_or(node, |welds| welds.nodes[node])).ok()
    };
    let edges = [mesh.boundary(), mesh.successors()];
    for (group, lines) in groups {
        let name = names.get(&group).cloned().unwrap_or_else(|| group.to_string());
        // A line that is in no triangle becomes one from node 0 to itself, which is no edge either.
        let ends = |&[a, b]: &[usize; 2]| renumbered(a).zip(renumbered(b)).map_or([0, 0], Into::into);
        add_curves(&mut mesh, name, &lines.iter().map(ends).collect::<Vec<_>>(), &edges, notes);
    }
    name_sides(&mut mesh);
    Ok(mesh)
}
