//! The nodes, their masses, and the edges between them.

mod cells;
mod grid;
mod mesh;

pub use cells::Cells;
pub(crate) use cells::Piece;
pub use grid::Grid;
pub use mesh::Curve;
