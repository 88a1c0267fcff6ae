"""What only PBS asks of the sped-up solver, and its use of memory and threads."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse.linalg import spsolve
from skimage import data

from skimage_lime import pbs_illumination, refine_illumination
from skimage_lime._compute.simd import aligned_empty
from skimage_lime._illumination.solvers.multigrid import (
    Couplings,
    Solver,
    grid,
    schedule,
    solver,
)
from tests import oracles
from tests.strategies import maps


def take(iterates, count):
    return list(itertools.islice(iterates, count))


@given(maps(), st.integers(0, 99))
def test_one_solver_takes_one_system_after_another(plane, seed):
    rng, guide = np.random.default_rng(seed), plane.astype(np.float32)
    system = Solver(plane.shape, workers=1)
    for mass, stiffness in (1, 0), (7, 150), (0.5, 2):
        weights = rng.exponential(10, (2, *plane.shape)).astype(np.float32)
        right_side = rng.normal(size=plane.shape)
        constants = np.float32([0.15, 0.01, stiffness])
        system.set_up(mass, Couplings(weights, guide, *constants))
        take(system.iterate(right_side), 15)

        matrix = oracles.sped_up_system(guide.astype(float), weights.astype(float))
        matrix += (mass - 1) * sparse.identity(plane.size)
        for step in oracles.difference_matrices(plane.shape):
            matrix += stiffness * step.T @ step
        expected = spsolve(matrix.tocsc(), right_side.ravel())
        assert_allclose(system.read().ravel(), expected, atol=1e-3)


def test_a_solve_starts_from_the_last_solution(dusk):
    plane = np.float32(dusk[..., 2] / 255)
    weights = np.full((2, *plane.shape), 100, np.float32)
    couplings = Couplings(weights, plane, np.float32(0.15), np.float32(0.01))
    system, first_changes = Solver(plane.shape, workers=1), []
    for _ in range(2):
        system.set_up(1, couplings)
        first_changes.append(take(system.iterate(plane), 12)[0])
    assert first_changes[0] > 0.9
    assert first_changes[1] < 1e-3


@pytest.mark.parametrize("shape", [(1, 1), (16, 8), (47, 15), (100, 7), (333, 120)])
def test_nothing_is_read_before_it_is_written(monkeypatch, shape):
    def poisoned(size, dtype):
        return np.full(size, 255, dtype)  # Four such bytes are a NaN.

    plane = np.random.default_rng(0).random(shape)
    expected = pbs_illumination(plane)
    for module in grid, solver:
        monkeypatch.setattr(
            module, "aligned_empty",
            lambda shape, dtype, fill=poisoned: aligned_empty(shape, dtype, fill),
        )  # fmt: skip
    assert_array_equal(pbs_illumination(plane), expected)


@settings(max_examples=20)
@given(st.integers(90, 700), st.integers(2, 8))
def test_the_bands_change_nothing(num_rows, workers):
    plane = np.random.default_rng(0).random((num_rows, 140_000 // num_rows))
    alone = refine_illumination(plane, workers=1)
    assert_array_equal(refine_illumination(plane, workers=workers), alone)


@pytest.mark.filterwarnings("ignore::skimage_lime.ConvergenceWarning")
@pytest.mark.parametrize("max_num_iter", [1, 2, 9, 10, 11, 10**30])
@pytest.mark.parametrize("tol", [1, 0.05, 1e-6])
def test_iterations_taken_at_once_stop_where_watched_ones_do(tol, max_num_iter):
    plane, states = data.camera()[:256, :300], []
    options = {"tol": tol, "max_num_iter": max_num_iter, "workers": 2}
    watched = refine_illumination(plane, callback=states.append, **options)
    assert_array_equal(refine_illumination(plane, **options), watched)
    if tol == 1e-6:  # That takes more iterations than one plan holds.
        assert len(states) >= min(max_num_iter, schedule.MAX_TURNS + 1)
