//! Reads Gmsh's ASCII formats 2.2 and 4.1. Physical curves become named stretches of the boundary.

use super::outline::{chains, trace};
use super::plane::{Point, area, bounds, distance, edges};
use super::{MAX_NODES, Triangles, check_extent};
use crate::error::{Error, at_most, require};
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
    fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(format!("line {}", self.number), cause)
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

    fn next(&mut self) -> Result<&Self, Error> {
        if self.advance() { Ok(self) } else { Err(self.error("the file ends too soon; it may be cut short")) }
    }

    fn word<T: FromStr>(&self, index: usize) -> Result<T, Error> {
        let word = self.words.get(index).ok_or_else(|| self.error("this line has too few numbers"))?;
        word.parse().map_err(|_| self.error(format!("`{word:.40}` is not the number that belongs here")))
    }

    fn count(&self, index: usize) -> Result<usize, Error> {
        self.word::<u32>(index).map(|count| count as usize)
    }

    fn tag(&self, index: usize) -> Result<i32, Error> {
        self.word::<i32>(index).map(i32::saturating_abs)
    }
}

#[derive(Default)]
struct Contents {
    mesh: Triangles,
    heights: Vec<f64>,
    /// By tag.
    nodes: BTreeMap<i32, usize>,
    names: BTreeMap<i32, String>,
    /// By curve, its physical groups; and by group, the two nodes of each line.
    entities: BTreeMap<i32, Vec<i32>>,
    groups: BTreeMap<i32, Vec<[usize; 2]>>,
    /// The lines in all groups together.
    grouped: usize,
}

impl Contents {
    fn node(&mut self, tag: i32, lines: &Lines, first: usize) -> Result<(), Error> {
        let position: [f64; 3] = [lines.word(first)?, lines.word(first + 1)?, lines.word(first + 2)?];
        if !position.iter().all(|x| x.is_finite()) {
            return Err(lines.error("a coordinate is not a finite number"));
        } else if self.nodes.insert(tag, self.heights.len()).is_some() {
            return Err(lines.error(format!("node {tag} is given twice")));
        } else if self.heights.len() == MAX_NODES {
            return Err(lines.error(format!("there are too many nodes; the limit is {MAX_NODES}")));
        }
        self.mesh.points.push([position[0], position[1]]);
        self.heights.push(position[2]);
        Ok(())
    }

    fn element(&mut self, kind: usize, groups: &[i32], lines: &Lines, first: usize) -> Result<(), Error> {
        let node = |k: usize| {
            let tag = lines.tag(first.saturating_add(k))?;
            self.nodes.get(&tag).copied().ok_or_else(|| lines.error(format!("there is no node {tag}")))
        };
        match kind {
            1 => {
                let ends = [node(0)?, node(1)?];
                self.grouped += groups.len();
                at_most(4 * MAX_NODES, self.grouped, "lines in physical curves", "")?;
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
                    return Err(lines.error("this triangle has no area in the x-y plane"));
                } else if area(&points) < 0.0 {
                    corners.reverse();
                }
                let lowest = (0..3).min_by_key(|&k| corners[k]).unwrap_or(0);
                corners.rotate_left(lowest);
                self.mesh.corners.push(corners.map(|node| node as u32));
            }
            15 => {}
            3 => {
                return Err(
                    lines.error("this is a quadrangle; mesh with triangles only, without `Recombine`")
                );
            }
            4..=7 => return Err(lines.error("this is a solid element; mesh a flat surface, with `gmsh -2`")),
            _ => {
                return Err(
                    lines.error(format!("element type {kind} is not a plain triangle; mesh with `-order 1`"))
                );
            }
        }
        Ok(())
    }

    fn section(&mut self, name: &str, old: bool, lines: &mut Lines) -> Result<(), Error> {
        match name {
            "$PhysicalNames" => {
                for _ in 0..lines.next()?.count(0)? {
                    if lines.next()?.count(0)? == 1 {
                        self.names
                            .insert(lines.tag(1)?, lines.line.split('"').nth(1).unwrap_or_default().into());
                    }
                }
            }
            "$Entities" => {
                let (points, curves) = (lines.next()?.count(0)?, lines.count(1)?);
                (0..points).try_for_each(|_| lines.next().map(drop))?;
                for _ in 0..curves {
                    let count = lines.next()?.count(7)?.min(MAX_GROUPS);
                    self.entities.insert(
                        lines.tag(0)?,
                        (0..count).map(|k| lines.tag(8 + k)).collect::<Result<_, _>>()?,
                    );
                }
            }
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

fn parse(text: &str) -> Result<Contents, Error> {
    let (mut lines, mut contents) =
        (Lines { rest: text.lines(), number: 0, words: vec![], line: "" }, Contents::default());
    while lines.advance() && lines.words[0] != "$MeshFormat" {}
    require(!lines.words.is_empty(), "", || {
        "it has no `$MeshFormat`, so it is not a Gmsh mesh; make one with `gmsh -2`".into()
    })?;
    let version: f64 = lines.next()?.word(0)?;
    if lines.count(1)? != 0 {
        return Err(lines.error("this mesh is binary; save it as ASCII"));
    } else if version != 4.1 && !(2.0..3.0).contains(&version) {
        return Err(
            lines.error(format!("this is format {version}; save it with `-format msh41` or `-format msh22`"))
        );
    }
    while lines.advance() {
        contents.section(lines.words[0], version < 3.0, &mut lines)?;
    }
    Ok(contents)
}

/// Refuses triangles that don't tile a piece of the plane.
fn check_tiling(mesh: &Triangles) -> Result<(), Error> {
    for (node, next) in mesh.successors().iter().enumerate() {
        let [x, y]: Point = mesh.points[node];
        require(next.len() <= MAX_FAN && (1..next.len()).all(|k| !next[..k].contains(&next[k])), "", || {
            format!("triangles overlap at x = {x}, y = {y}")
        })?;
    }
    Ok(())
}

pub(crate) fn read(text: &str, notices: &mut Vec<String>) -> Result<Triangles, Error> {
    let Contents { mut mesh, heights, names, groups, .. } = parse(text)?;
    require(!mesh.corners.is_empty(), "", || {
        "it has no triangles; mesh with `gmsh -2`, and put the surface in a Physical Surface too".into()
    })?;
    at_most(MAX_GROUPS, groups.len(), "physical curves", "")?;
    // Format 2.2 repeats a triangle for each group that it is in.
    mesh.corners.sort_unstable();
    mesh.corners.dedup();
    let kept = mesh.renumber((0..heights.len()).collect());
    let [low, high] = bounds(&mesh.points);
    check_extent([low, high])?;
    require(
        kept.iter().all(|&node| (heights[node] - heights[kept[0]]).abs() <= 1e-9 * distance(low, high)),
        "",
        || "it is not flat; every node must have the same z".into(),
    )?;
    check_tiling(&mesh)?;
    trace(&mut mesh, &[], &[]);
    require(!mesh.curves.is_empty(), "", || "its triangles overlap".into())?;

    let boundary = mesh.boundary();
    for (group, lines) in groups {
        let name = names.get(&group).cloned().unwrap_or_else(|| group.to_string());
        let (mut next, mut inland) = (vec![vec![]; kept.len()], false);
        for ends in lines {
            match ends.map(|old| kept.binary_search(&old)) {
                [Ok(a), Ok(b)] if boundary[a].contains(&b) => next[a].push(b),
                [Ok(a), Ok(b)] if boundary[b].contains(&a) => next[b].push(a),
                _ => inland = true,
            }
        }
        if inland {
            notices.push(format!(
                "The physical curve `{name}` has lines that are not on the boundary; rules skip those."
            ));
        }
        let mut start = 0.0;
        for nodes in chains(next) {
            let curve = mesh.curve(name.clone(), nodes, start);
            start = curve.arc[curve.arc.len() - 1];
            mesh.curves.push(curve);
        }
    }
    Ok(mesh)
}
