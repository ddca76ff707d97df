//! Finds the triangle under a point, through a grid of buckets.

#[derive(Clone, Debug)]
pub struct Triangles {
    points: Vec<[f64; 2]>,
    corners: Vec<[u32; 3]>,
    origin: [f64; 2],
    /// Buckets per unit length.
    density: [f64; 2],
    side: usize,
    buckets: Vec<Vec<u32>>,
}

fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

impl Triangles {
    pub fn new(points: Vec<[f64; 2]>, corners: Vec<[u32; 3]>) -> Self {
        let side = corners.len().isqrt() + 1;
        let bounds = [0, 1].map(|axis| extremes(points.iter().map(|point| point[axis])));
        let (origin, density) =
            (bounds.map(|[low, _]| low), bounds.map(|[low, high]| side as f64 / (high - low)));
        let mut mesh = Self { points, corners, origin, density, side, buckets: vec![vec![]; side * side] };
        for (index, corners) in mesh.corners.iter().enumerate() {
            let [[left, right], [bottom, top]] = [0, 1].map(|axis| {
                extremes(corners.iter().map(|&node| mesh.points[node as usize][axis]))
                    .map(|end| mesh.bucket(axis, end))
            });
            for bucket in (bottom..=top).flat_map(|row| row * side + left..=row * side + right) {
                mesh.buckets[bucket].push(index as u32);
            }
        }
        mesh
    }

    fn bucket(&self, axis: usize, position: f64) -> usize {
        (((position - self.origin[axis]) * self.density[axis]) as usize).min(self.side - 1)
    }

    /// The nodes of the triangle under `point`, and their barycentric weights.
    pub(crate) fn locate(&self, [x, y]: [f64; 2]) -> Option<([u32; 3], [f64; 3])> {
        self.buckets[self.bucket(1, y) * self.side + self.bucket(0, x)].iter().find_map(|&index| {
            let nodes = self.corners[index as usize];
            let [a, b, c] =
                nodes.map(|node| self.points[node as usize]).map(|point| [point[0] - x, point[1] - y]);
            let areas = [(b, c), (c, a), (a, b)].map(|(p, q)| p[0] * q[1] - p[1] * q[0]);
            let weights = areas.map(|area| area / areas.iter().sum::<f64>());
            weights
                .iter()
                .all(|&weight| weight >= -1e-9)
                .then_some((nodes, weights.map(|weight| weight.max(0.0))))
        })
    }

    pub(crate) fn edges(&self, mut each: impl FnMut([f64; 2], [f64; 2])) {
        for corners in &self.corners {
            let [a, b, c] = corners.map(|node| self.points[node as usize]);
            [(a, b), (b, c), (c, a)].into_iter().for_each(|(start, end)| each(start, end));
        }
    }
}
