"""Times a py-pde model, leaving out numba's compiling."""

import time
from typing import TypeVar

import numpy as np
import pde
from numpy.typing import ArrayLike, NDArray
from pde.fields.base import FieldBase

Fields = NDArray[np.float64]
State = TypeVar("State", bound=FieldBase)

pde.config["backend.numba.multithreading"] = "never"


def run(
    model: pde.PDEBase, grid: pde.CartesianGrid, start: list[ArrayLike], step: float, end: float
) -> tuple[Fields, float]:
    """Each field's total at `end`, and the seconds that the Euler steps took."""
    state = pde.FieldCollection([pde.ScalarField(grid, values) for values in start])
    stepper = pde.EulerSolver(model, backend="numba", adaptive=False).make_stepper(state, step)
    stepper(state.copy(), 0.0, float(step))
    began = time.perf_counter()
    stepper(state, 0.0, float(end))
    return np.array(state.integrals), time.perf_counter() - began
