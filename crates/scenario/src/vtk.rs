//! Writes the densities in VTK's legacy ASCII format, which ParaView and meshio read.

use crate::run::Run;
use std::io::{self, Write};

/// VTK's number for a triangle.
const TRIANGLE: u8 = 5;

impl Run {
    /// Writes every compartment's density now, at full precision, as a `.vtk` file.
    pub fn write_vtk(&self, out: &mut dyn Write) -> io::Result<()> {
        let (grid, coordinates) = (&self.domain().grid, self.coordinates());
        let (count, triangles) = (coordinates[0].len(), grid.triangles());
        writeln!(out, "# vtk DataFile Version 4.2\nEpifield at t = {}\nASCII", self.time())?;
        if triangles.is_empty() {
            let [x, y, z] = [0, 1, 2].map(|axis| grid.axes().get(axis).map_or(1, |axis| axis.nodes));
            writeln!(out, "DATASET STRUCTURED_GRID\nDIMENSIONS {x} {y} {z}")?;
        } else {
            writeln!(out, "DATASET UNSTRUCTURED_GRID")?;
        }
        writeln!(out, "POINTS {count} double")?;
        for node in 0..count {
            let [x, y, z] = [0, 1, 2].map(|axis| coordinates.get(axis).map_or(0.0, |column| column[node]));
            writeln!(out, "{x:e} {y:e} {z:e}")?;
        }
        if !triangles.is_empty() {
            writeln!(out, "CELLS {} {}", triangles.len(), 4 * triangles.len())?;
            triangles.iter().try_for_each(|[a, b, c]| writeln!(out, "3 {a} {b} {c}"))?;
            writeln!(out, "CELL_TYPES {}", triangles.len())?;
            triangles.iter().try_for_each(|_| writeln!(out, "{TRIANGLE}"))?;
        }
        writeln!(out, "POINT_DATA {count}")?;
        for (name, field) in self.compartments().zip(self.fields()) {
            writeln!(out, "SCALARS {name} double 1\nLOOKUP_TABLE default")?;
            field.iter().try_for_each(|value| writeln!(out, "{value:e}"))?;
        }
        Ok(())
    }
}
