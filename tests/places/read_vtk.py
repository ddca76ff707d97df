"""Checks with meshio that `epifield run --vtk` writes the nodes, cells and densities of the CSV.

Usage: python read_vtk.py PATH_TO_EPIFIELD
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import meshio  # type: ignore[import-untyped]
import numpy as np

HERE = Path(__file__).resolve().parent


def check(command: str, scenario: Path, cell_type: str, folder: Path) -> None:
    subprocess.run([command, "run", scenario, "--out", folder, "--vtk"], check=True)
    mesh = meshio.read(folder / "final.vtk")
    final = np.genfromtxt(folder / "final.csv", delimiter=",", names=True)
    totals = np.genfromtxt(folder / "totals.csv", delimiter=",", names=True)
    np.testing.assert_array_equal(mesh.points[:, 0], final["x"])
    np.testing.assert_array_equal(mesh.points[:, 1], final["y"])
    cells = mesh.cells_dict[cell_type]
    x, y = mesh.points[cells, 0], mesh.points[cells, 1]
    areas = (x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)).sum(axis=1) / 2
    np.testing.assert_array_less(0, areas)
    for name in (totals.dtype.names or ())[1:-1]:
        values = mesh.point_data[name].ravel()
        np.testing.assert_array_equal(values, final[name])
        # The cells are right if integrating over them gives the solver's own total.
        integral = areas @ values[cells].mean(axis=1)
        np.testing.assert_allclose(integral, totals[name][-1], rtol=1e-11)
    print(f"{scenario.name}: {len(cells)} cells read back")


def main() -> None:
    for scenario, cell_type in [
        (HERE / "half-plane.json", "triangle"),
        (HERE / "island.json", "triangle"),
        (HERE.parent / "cases" / "signorini-split-euler.json", "quad"),
    ]:
        with tempfile.TemporaryDirectory() as folder:
            check(sys.argv[1], scenario, cell_type, Path(folder))


if __name__ == "__main__":
    main()
