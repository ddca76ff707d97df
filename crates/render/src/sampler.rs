//! Reads a field at every pixel of a picture, through a table made once.

use crate::geometry::{Geometry, Plane};
use crate::image::Raster;
use std::cell::OnceCell;

/// The offsets of two nodes along one axis, and the weight of the second. The weight is NaN outside the domain.
type Bracket = ([usize; 2], f32);

enum Table {
    Grid {
        columns: Vec<Bracket>,
        rows: Vec<Bracket>,
        depth: Bracket,
        line: Vec<usize>,
    },
    /// Each pixel's nodes and weights.
    Mesh(Vec<([u32; 3], [f32; 3])>),
}

pub struct Sampler {
    pub plane: Plane,
    pub size: [usize; 2],
    table: Table,
    wires: OnceCell<Vec<f32>>,
}

fn mix(a: f32, b: f32, weight: f32) -> f32 {
    a + (b - a) * weight
}

impl Sampler {
    pub fn new(geometry: &Geometry, plane: Plane, size: [usize; 2]) -> Self {
        let [left, bottom, right, top] = plane.window;
        let centres = |from: f64, to: f64, count: usize| {
            (0..count).map(move |k| from + (to - from) * (k as f64 + 0.5) / count as f64)
        };
        let (xs, ys) = (centres(left, right, size[0]), centres(top, bottom, size[1]));
        let table = match geometry {
            Geometry::Grid(lines) => {
                let stride = |axis: usize| lines[..axis].iter().map(|line| line.count).product::<usize>();
                let bracket = |axis: usize, position, stride: usize| {
                    lines[axis].bracket(position).map_or(([0; 2], f32::NAN), |(nodes, weight)| {
                        (nodes.map(|node| node * stride), weight as f32)
                    })
                };
                let ([across, up], third) = (plane.axes, 3 - plane.axes[0] - plane.axes[1]);
                Table::Grid {
                    columns: xs.map(|x| bracket(across, x, 1)).collect(),
                    rows: ys.map(|y| bracket(up, y, stride(up))).collect(),
                    depth: if third < lines.len() {
                        bracket(third, plane.depth, stride(third))
                    } else {
                        ([0; 2], 0.0)
                    },
                    line: (0..lines[across].count).map(|node| node * stride(across)).collect(),
                }
            }
            Geometry::Mesh(mesh) => {
                let pixel = |point| {
                    mesh.locate(point).map_or(([0; 3], [f32::NAN; 3]), |(nodes, weights)| {
                        (nodes, weights.map(|w| w as f32))
                    })
                };
                Table::Mesh(ys.flat_map(|y| xs.clone().map(move |x| [x, y])).map(pixel).collect())
            }
        };
        Self { plane, size, table, wires: OnceCell::new() }
    }

    /// Interpolates `field`, one value a node. Pixels outside the domain are NaN.
    pub fn sample(&self, field: &[f32]) -> Raster {
        let mut values = Vec::with_capacity(self.size[0] * self.size[1]);
        match &self.table {
            Table::Mesh(pixels) => {
                values.extend(pixels.iter().map(|(nodes, weights)| {
                    (0..3).map(|k| weights[k] * field[nodes[k] as usize]).sum::<f32>()
                }));
            }
            Table::Grid { columns, rows, depth: ([near, far], deep), line } => {
                // Each line of nodes is spread across the picture once, and serves all the rows beside it.
                let (mut nodes, in_a_row) = (vec![], *deep == 0.0 && line.get(1) == Some(&1));
                let mut spread = |start: usize, pixels: &mut Vec<f32>| {
                    let at = |node: &usize| mix(field[start + node + near], field[start + node + far], *deep);
                    let nodes = if in_a_row {
                        &field[start + near..][..line.len()]
                    } else {
                        nodes.clear();
                        nodes.extend(line.iter().map(at));
                        &nodes
                    };
                    pixels.clear();
                    pixels.extend(
                        columns
                            .iter()
                            .map(|&([before, after], weight)| mix(nodes[before], nodes[after], weight)),
                    );
                };
                let (mut starts, mut below, mut above) = ([usize::MAX; 2], vec![], vec![]);
                for &(wanted, weight) in rows {
                    if wanted != starts {
                        std::mem::swap(&mut below, &mut above);
                        if wanted[1] != starts[0] {
                            spread(wanted[1], &mut above);
                        }
                        spread(wanted[0], &mut below);
                        starts = wanted;
                    }
                    values.extend(below.iter().zip(&above).map(|(&below, &above)| mix(below, above, weight)));
                }
            }
        }
        Raster { size: self.size, values }
    }

    /// How much of each pixel the mesh's edges cover.
    pub fn wires(&self, geometry: &Geometry) -> &[f32] {
        self.wires.get_or_init(|| {
            let ([left, bottom, right, top], [width, height]) =
                (self.plane.window, self.size.map(|pixels| pixels as f64));
            let pixel = |[x, y]: [f64; 2]| {
                [(x - left) / (right - left) * width - 0.5, (top - y) / (top - bottom) * height - 0.5]
            };
            let mut cover = vec![0.0_f32; self.size[0] * self.size[1]];
            geometry.edges(&self.plane, |start, end| {
                let (a, b) = (pixel(start), pixel(end));
                let long = usize::from((b[1] - a[1]).abs() > (b[0] - a[0]).abs());
                let (first, last) = (
                    a[long].min(b[long]).ceil().max(0.0),
                    a[long].max(b[long]).min([width, height][long] - 1.0),
                );
                for along in first as i64..=last.floor() as i64 {
                    let aside = a[1 - long]
                        + (b[1 - long] - a[1 - long]) * (along as f64 - a[long]) / (b[long] - a[long]);
                    for near in [aside.floor(), aside.floor() + 1.0]
                        .into_iter()
                        .filter(|near| (0.0..[height, width][long]).contains(near))
                    {
                        let [x, y] = if long == 0 {
                            [along as usize, near as usize]
                        } else {
                            [near as usize, along as usize]
                        };
                        let covered = &mut cover[y * self.size[0] + x];
                        *covered = covered.max(1.0 - (near - aside).abs() as f32);
                    }
                }
            });
            cover
        })
    }
}
