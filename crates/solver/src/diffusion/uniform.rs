//! An explicit sweep of uniform diffusion on a rectangle or a box, which needs no weights or masses:
//! half a cell's mass at a wall acts as a mirror image beyond it.

use crate::grid::{Axis, Grid};
use crate::vector::{Pair, update, write};

/// The indices before and after `index` along an axis of `count` nodes.
fn neighbours(axis: &Axis, count: usize, index: usize) -> [usize; 2] {
    let [first, last] = if axis.periodic { [count - 1, 0] } else { [1, count - 2] };
    [if index == 0 { first } else { index - 1 }, if index + 1 == count { last } else { index + 1 }]
}

/// Writes u + div(spread grad u) + source.
pub(super) fn uniform_sweep(
    grid: &Grid,
    spread: [f64; 3],
    u: &[f64],
    source: Option<&[f64]>,
    out: &mut [f64],
) {
    let (axes, [width, height, depth]) = (grid.axes(), grid.shape.0);
    let rate = |axis: usize| axes.get(axis).map_or(0.0, |a| spread[axis] / (a.spacing() * a.spacing()));
    let [x, y, z] = [0, 1, 2].map(|axis| Pair::splat(rate(axis)));
    let step = |[u, a, b, c, d]: [Pair; 5]| u + (x * ((a + b) - (u + u)) + y * ((c + d) - (u + u)));
    let runs = [0..1, 1..width - 1, width - 1..width];
    let runs = runs.map(|run| (neighbours(&axes[0], width, run.start), run));
    for (k, layer) in out.chunks_exact_mut(width * height).enumerate() {
        for (j, out) in layer.chunks_exact_mut(width).enumerate() {
            let start = |j: usize, k: usize| (j + k * height) * width;
            let here = &u[start(j, k)..];
            let [below, above] = neighbours(&axes[1], height, j).map(|j| &u[start(j, k)..]);
            for ([left, right], run) in &runs {
                let (at, out) = (run.start, &mut out[run.clone()]);
                let columns @ [u, a, b, c, d] =
                    [&here[at..], &here[*left..], &here[*right..], &below[at..], &above[at..]];
                match source {
                    None => write(out, columns, step),
                    Some(source) => {
                        write(out, [u, a, b, c, d, &source[start(j, k) + at..]], |[rest @ .., source]| {
                            step(rest) + source
                        })
                    }
                }
            }
            if let Some(axis) = axes.get(2) {
                let [near, far] = neighbours(axis, depth, k).map(|k| &u[start(j, k)..]);
                update(out, [here, near, far], |out, [u, a, b]| out + z * ((a + b) - (u + u)));
            }
        }
    }
}
