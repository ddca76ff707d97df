"""workloads/stochastic.json in py-pde, with its terms compiled by numba and Euler-Maruyama steps.

Prints the totals of S and I at t = 60 without noise, which can be compared; and the seconds that a run with
noise takes, less compiling.
"""

from collections.abc import Callable

import numba
import numpy as np
import pde
from pde.backends.base import BackendBase
from timed_pde import Fields, State, run

DIFFUSION, MODES, SIGMA = 0.001, 8, 0.05

grid = pde.CartesianGrid([(0, 1), (0, 1)], 128)
x, y = np.moveaxis(grid.cell_coords, -1, 0)
contact = 1.1 * (1 + 0.9 * np.sin(3 * np.pi * x) * np.sin(3 * np.pi * y))
numbers = np.arange(MODES)
basis = np.cos(np.pi * np.outer(numbers, grid.axes_coords[0])) * np.where(numbers, 2**0.5, 1)[:, None]
across, amplitudes = basis.T.copy(), SIGMA / (1 + np.add.outer(numbers**2, numbers**2) / 16)


class StochasticSi(pde.SDEBase):
    use_noise_variance, use_noise_realization = False, True

    def evolution_rate(self, state: State, t: float = 0) -> State:
        raise NotImplementedError("only the compiled form is used")

    def make_evolution_rate(self, state: pde.FieldCollection, backend: BackendBase) -> Callable[..., Fields]:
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

    def make_noise_realization(
        self, state: pde.FieldCollection, backend: BackendBase
    ) -> Callable[..., Fields]:
        @numba.njit
        def noise(u: Fields, t: float) -> Fields:
            out = np.empty_like(u)
            for c in range(2):
                np.dot(across, ((c + 1) * amplitudes * np.random.randn(MODES, MODES)) @ basis, out[c])
            out *= u
            return out

        return noise


model = StochasticSi()
_, seconds = run(model, grid, [2, 0.3], step=0.01, end=60)
model.use_noise_realization = False
print(*run(model, grid, [2, 0.3], step=0.01, end=60)[0], seconds)
