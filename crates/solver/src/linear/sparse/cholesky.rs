//! The sparse factorisation L D L' of M + dt K on a mesh.

use crate::linear::{System, Unsolved};
use crate::mesh::Links;
use alloc::{vec, vec::Vec};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{self, SymbolicSimplicialCholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};

/// The symbolic phase, which depends only on the mesh.
#[derive(Debug)]
pub(crate) struct Pattern {
    /// Each node's place in the order of elimination.
    pub place: Vec<u32>,
    /// The upper triangle of the permuted matrix, by columns. Each column ends with its diagonal.
    starts: Vec<u32>,
    rows: Vec<u32>,
    /// The edge of each entry; for a diagonal one, the node.
    sources: Vec<u32>,
    symbolic: SymbolicSimplicialCholesky<u32>,
}

/// The upper triangle's starts, rows and sources, with the nodes taken in `order`.
fn upper_triangle(links: &Links, order: &[u32], place: &[u32]) -> [Vec<u32>; 3] {
    let (mut starts, mut rows, mut sources) = (vec![0], vec![], vec![]);
    for (column, &node) in (0..).zip(order) {
        let above = links.around(node as usize).map(|(other, edge)| (place[other], edge as u32));
        for (row, source) in above.filter(|&(row, _)| row < column).chain([(column, node)]) {
            rows.push(row);
            sources.push(source);
        }
        starts.push(rows.len() as u32);
    }
    [starts, rows, sources]
}

fn view<'a>(starts: &'a [u32], rows: &'a [u32]) -> SymbolicSparseColMatRef<'a, u32> {
    SymbolicSparseColMatRef::new_unsorted_checked(starts.len() - 1, starts.len() - 1, starts, None, rows)
}

impl Pattern {
    pub fn new(links: &Links) -> Self {
        const FITS: &str = "a mesh within the limits has a factor that fits in memory";
        let n = links.nodes();
        let mut order: Vec<u32> = (0..n as u32).collect();
        let mut place = order.clone();
        let [starts, rows, _] = upper_triangle(links, &order, &place);
        let needs = amd::order_scratch::<u32>(n, rows.len())
            .or(simplicial::factorize_simplicial_symbolic_cholesky_scratch::<u32>(n));
        let mut buffer = MemBuffer::new(needs);
        let stack = MemStack::new(&mut buffer);
        // Neighbours come in increasing order, so these columns are sorted, as AMD requires.
        amd::order(&mut order, &mut place, view(&starts, &rows), amd::Control::default(), stack).expect(FITS);

        let [starts, rows, sources] = upper_triangle(links, &order, &place);
        let (mut parents, mut counts, matrix) = (vec![0; n], vec![0; n], view(&starts, &rows));
        let tree = simplicial::prefactorize_symbolic_cholesky(&mut parents, &mut counts, matrix, stack);
        let symbolic =
            simplicial::factorize_simplicial_symbolic_cholesky(matrix, tree, &counts, stack).expect(FITS);
        Self { place, starts, rows, sources, symbolic }
    }

    /// The number of values in a factor.
    pub fn size(&self) -> usize {
        self.symbolic.len_val()
    }

    /// A column of a factor: its pivot, and the rows and values below that.
    #[inline]
    fn column<'a>(&'a self, factor: &'a [f64], column: usize) -> (f64, &'a [u32], &'a [f64]) {
        let [start, end] = [column, column + 1].map(|k| self.symbolic.col_ptr()[k] as usize);
        (factor[start], &self.symbolic.row_idx()[start + 1..end], &factor[start + 1..end])
    }

    /// The next column that a value in this one reaches: its parent in the elimination tree.
    pub fn parent(&self, column: usize) -> Option<usize> {
        let [start, end] = [column, column + 1].map(|k| self.symbolic.col_ptr()[k] as usize);
        self.symbolic.row_idx()[start + 1..end].first().map(|&row| row as usize)
    }

    /// Applies the inverse of L to an `x` that is 0 outside `columns`, which must hold their parents.
    pub fn forward(&self, factor: &[f64], columns: impl Iterator<Item = usize>, x: &mut [f64]) {
        for column in columns {
            let ((_, rows, values), known) = (self.column(factor, column), x[column]);
            if known != 0.0 {
                rows.iter().zip(values).for_each(|(&row, value)| x[row as usize] -= value * known);
            }
        }
    }

    /// Applies the inverse of D L', at `columns` only.
    pub fn backward(&self, factor: &[f64], columns: impl DoubleEndedIterator<Item = usize>, x: &mut [f64]) {
        for column in columns.rev() {
            let (pivot, rows, values) = self.column(factor, column);
            let known: f64 = rows.iter().zip(values).map(|(&row, value)| value * x[row as usize]).sum();
            x[column] = x[column] / pivot - known;
        }
    }
}

/// One factor, and the step and weights that it is for.
struct Factor {
    dt: f64,
    weights: Vec<f64>,
    values: Vec<f64>,
}

/// The latest few factors, the newest first. All their room is set aside at the start.
pub(super) struct Factors {
    kept: Vec<Factor>,
    entries: Vec<f64>,
    scratch: MemBuffer,
}

impl Factors {
    /// The most values to keep in all the factors together, unless one alone has more.
    const ROOM: usize = 1 << 24;

    pub fn new(pattern: &Pattern, wanted: usize) -> Self {
        let nodes = pattern.place.len();
        let factor = |_| Factor {
            dt: f64::NAN,
            weights: Vec::with_capacity(pattern.rows.len() - nodes),
            values: Vec::with_capacity(pattern.size()),
        };
        Self {
            kept: (0..wanted.min(Self::ROOM / pattern.size()).max(1)).map(factor).collect(),
            entries: vec![0.0; pattern.rows.len()],
            scratch: MemBuffer::new(simplicial::factorize_simplicial_numeric_ldlt_scratch::<u32, f64>(nodes)),
        }
    }

    pub fn newest(&self) -> &[f64] {
        &self.kept[0].values
    }

    /// Makes the factor of `system` the newest, and tells whether it had to be computed.
    pub fn select(&mut self, pattern: &Pattern, system: &System, diagonal: &[f64]) -> Result<bool, Unsolved> {
        let weights = &system.operator.stencil.weights[0];
        let known = self.kept.iter().position(|factor| factor.dt == system.dt && factor.weights == *weights);
        let last = known.unwrap_or(self.kept.len() - 1);
        self.kept[..=last].rotate_right(1);
        if known.is_some() {
            return Ok(false);
        }
        for column in pattern.starts.windows(2) {
            let last = column[1] as usize - 1;
            for entry in column[0] as usize..last {
                self.entries[entry] = -system.dt * weights[pattern.sources[entry] as usize];
            }
            self.entries[last] = diagonal[pattern.sources[last] as usize];
        }
        let factor = &mut self.kept[0];
        factor.dt = f64::NAN;
        factor.weights.clone_from(weights);
        factor.values.resize(pattern.size(), 0.0);
        simplicial::factorize_simplicial_numeric_ldlt(
            &mut factor.values,
            SparseColMatRef::new(view(&pattern.starts, &pattern.rows), &self.entries),
            Default::default(),
            &pattern.symbolic,
            MemStack::new(&mut self.scratch),
        )
        .map_err(|_| Unsolved)?;
        factor.dt = system.dt;
        Ok(true)
    }
}
