"""workloads/stochastic.json in py-pde, with its terms compiled by numba and Euler-Maruyama steps.

Usage: stochastic_pde.py SIGMA. Prints the totals of S and I at t = 60, and the seconds taken, less compiling.
"""

import sys
from collections.abc import Callable

import numba
import numpy as np
import pde
from timed_pde import Fields, run

DIFFUSION, MODES, SIGMA = 0.001, 8, float(sys.argv[1])

grid = pde.CartesianGrid([[0, 1], [0, 1]], 128)
x, y = np.moveaxis(grid.cell_coords, -1, 0)
contact = 1.1 * (1 + 0.9 * np.sin(3 * np.pi * x) * np.sin(3 * np.pi * y))
numbers = np.arange(MODES)
basis = np.cos(np.pi * np.outer(numbers, grid.axes_coords[0])) * np.where(numbers, 2**0.5, 1)[:, None]
across, amplitudes = basis.T.copy(), SIGMA / (1 + np.add.outer(numbers**2, numbers**2) / 16)


class StochasticSi(pde.SDEBase):
    use_noise_variance, use_noise_realization = False, True

    def evolution_rate(self, state: pde.FieldCollection, t: float = 0) -> pde.FieldCollection:
        raise NotImplementedError("only the compiled form is used")

    def make_evolution_rate(self, state: pde.FieldCollection, backend: object) -> Callable[..., Fields]:
        laplace = grid.make_operator("laplace", bc={"derivative": 0}, backend=backend)

        @numba.njit
        def rate(u: Fields, t: float) -> Fields:
            out = np.empty_like(u)
            for c in range(2):
                laplace(u[c], out[c])
            for j in range(u.shape[1]):
                for k in range(u.shape[2]):
                    s, i = u[0, j, k], u[1, j, k]
                    infected = contact[j, k] * s * i / (s + i)
                    out[0, j, k] = DIFFUSION * out[0, j, k] + 0.8 - 0.4 * s - infected
                    out[1, j, k] = DIFFUSION * out[1, j, k] + infected - 0.6 * i
            return out

        return rate

    def make_noise_realization(self, state: pde.FieldCollection, backend: object) -> Callable[..., Fields]:
        @numba.njit
        def noise(u: Fields, t: float) -> Fields:
            out = np.empty_like(u)
            for c in range(2):
                np.dot(across, ((c + 1) * amplitudes * np.random.randn(MODES, MODES)) @ basis, out[c])
            out *= u
            return out

        return noise


run(StochasticSi(), grid, [2, 0.3], step=0.01, end=60)
