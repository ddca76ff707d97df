"""workloads/porous.json in py-pde, with a right-hand side compiled by numba and explicit Euler steps.

Usage: porous_pde.py STEP. Prints the totals of S, E, I and R at t = 10, and the seconds taken, less compiling.
"""

import sys
from collections.abc import Callable

import numba
import numpy as np
import pde
from timed_pde import Fields, run

DIFFUSION = (0.1, 0.25, 0.4, 0.05)


class PorousSeir(pde.PDEBase):
    def evolution_rate(self, state: pde.FieldCollection, t: float = 0) -> pde.FieldCollection:
        raise NotImplementedError("only the compiled form is used")

    def make_evolution_rate(self, state: pde.FieldCollection, backend: object) -> Callable[..., Fields]:
        laplace = state.grid.make_operator("laplace", bc={"derivative": 0}, backend=backend)

        @numba.njit
        def rate(u: Fields, t: float) -> Fields:
            out = np.empty_like(u)
            for c in range(4):
                laplace(DIFFUSION[c] * u[c] * u[c], out[c])
            for j in range(u.shape[1]):
                for k in range(u.shape[2]):
                    s, e, i, r = u[0, j, k], u[1, j, k], u[2, j, k], u[3, j, k]
                    people = s + e + i + r
                    infected, death = 4 * s * i / people if people > 0 else 0.0, 0.35 * people + 0.1
                    out[0, j, k] += 0.5 * people - infected - death * s
                    out[1, j, k] += infected - (1.2 + death) * e
                    out[2, j, k] += 1.2 * e - (0.55 + death) * i
                    out[3, j, k] += 0.35 * i - death * r
            return out

        return rate


grid = pde.CartesianGrid([[0, 10], [0, 10]], 256)
x, y = np.moveaxis(grid.cell_coords, -1, 0)
susceptible = np.maximum(1 - ((x - 4.5) ** 2 + (y - 5) ** 2) / 3.5**2, 0)
infected = 0.4 * np.maximum(1 - ((x - 3.5) ** 2 + (y - 4) ** 2) / 1.1**2, 0)
run(PorousSeir(), grid, [susceptible, 0, infected, 0], step=float(sys.argv[1]), end=10)
