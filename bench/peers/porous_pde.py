"""workloads/porous.json in py-pde, with a right-hand side compiled by numba and explicit Euler steps.

Prints the totals of S, E, I and R at t = 10; their largest error from the step, as a share of their sum;
and the seconds taken, less compiling.
"""

from collections.abc import Callable

import numba
import numpy as np
import pde
from pde.backends.base import BackendBase
from timed_pde import Fields, State, run

DIFFUSION = (0.1, 0.25, 0.4, 0.05)
# Stability needs h^2 / (8 q u), which is 0.0012 for I at the start.
STEP = 0.001


class PorousSeir(pde.PDEBase):
    def evolution_rate(self, state: State, t: float = 0) -> State:
        raise NotImplementedError("only the compiled form is used")

    def make_evolution_rate(self, state: pde.FieldCollection, backend: BackendBase) -> Callable[..., Fields]:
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


grid = pde.CartesianGrid([(0, 10), (0, 10)], 256)
x, y = np.moveaxis(grid.cell_coords, -1, 0)
susceptible = np.maximum(1 - ((x - 4.5) ** 2 + (y - 5) ** 2) / 3.5**2, 0)
infected = 0.4 * np.maximum(1 - ((x - 3.5) ** 2 + (y - 4) ** 2) / 1.1**2, 0)
(totals, seconds), (finer, _) = (
    run(PorousSeir(), grid, [susceptible, 0, infected, 0], step, end=10) for step in (STEP, STEP / 2)
)
print(*totals, 2 * np.abs(totals - finer).max() / totals.sum(), seconds)
