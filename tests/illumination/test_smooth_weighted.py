"""The open solver, against direct solves in float64."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

from skimage_lime import (
    ConvergenceWarning,
    refine_illumination,
    rtv_weights,
    smooth_weighted,
)
from tests import oracles

shapes = st.one_of(
    st.tuples(*[st.integers(1, 24)] * 2), st.tuples(*[st.integers(1, 10)] * 3)
)
each_shape = pytest.mark.parametrize("shape", [(20, 30), (7, 9, 11)])


def problem(shape, seed=0, share=0.2):
    rng = np.random.default_rng(seed)
    couplings = 10 ** rng.uniform(-1, 2, (len(shape), *shape))
    fidelity = rng.exponential(size=shape) * (rng.random(shape) < share)
    fidelity.flat[0] = 1
    return rng.normal(size=shape), couplings, fidelity


@settings(max_examples=60)
@given(shapes, st.integers(0, 999), st.sampled_from([0.01, 0.3, 1]))
def test_matches_a_direct_solve(shape, seed, share):
    values, couplings, fidelity = problem(shape, seed, share)
    expected = oracles.smooth(values, couplings, fidelity)
    found = smooth_weighted(values, couplings, fidelity=fidelity)
    assert_allclose(found, expected, atol=1e-3 * np.ptp(values) + 1e-9)


@each_shape
def test_a_low_tolerance_goes_beyond_float32(shape):
    values, couplings, fidelity = problem(shape)
    found = smooth_weighted(values, couplings, fidelity=fidelity, tol=1e-12)
    assert_allclose(found, oracles.smooth(values, couplings, fidelity), 0, 1e-10)


@each_shape
@pytest.mark.parametrize(
    ("scale", "offset", "weight"), [(1e-60, 0, 1e50), (-1e200, 0, 1e-50), (1, 1e9, 1)]
)
def test_units_do_not_matter(shape, scale, offset, weight):
    values, couplings, fidelity = problem(shape)
    found = smooth_weighted(
        values * scale + offset, couplings * weight, fidelity=fidelity * weight
    )
    expected = oracles.smooth(values, couplings, fidelity)
    assert_allclose((found - offset) / scale, expected, atol=2e-3)


@each_shape
def test_values_without_fidelity_have_no_influence(shape):
    values, couplings, fidelity = problem(shape)
    expected = smooth_weighted(values, couplings, fidelity=fidelity)
    for junk in np.nan, 1e30:
        spoilt = np.where(fidelity > 0, values, junk)
        found = smooth_weighted(spoilt, couplings, fidelity=fidelity)
        assert_array_equal(found, expected)
    masked = np.ma.masked_array(spoilt, fidelity == 0)
    found = smooth_weighted(masked, couplings, fidelity=fidelity + masked.mask)
    assert_array_equal(found.data, expected)
    assert_array_equal(found.mask, masked.mask)
    with pytest.raises(ValueError, match="NaN"):
        smooth_weighted(values * np.nan, 1)


@pytest.mark.parametrize(("shape", "axis"), [((6, 7), 0), ((6, 7), 1), ((5, 6, 7), 0)])
def test_every_part_needs_some_fidelity(shape, axis):
    values, couplings, _ = problem(shape)
    np.moveaxis(couplings[axis], axis, 0)[2] = 0
    fidelity = np.zeros(shape)
    fidelity.flat[0] = 1
    with pytest.raises(ValueError, match="connected part"):
        smooth_weighted(values, couplings, fidelity=fidelity)
    fidelity.flat[-1] = 1
    found = np.moveaxis(smooth_weighted(values, couplings, fidelity=fidelity), axis, 0)
    assert_allclose(found[:3], values.flat[0], atol=1e-3)
    assert_allclose(found[3:], values.flat[-1], atol=1e-3)


def test_types_and_inputs_are_kept():
    values, couplings, fidelity = (np.float32(x) for x in problem((4, 9, 9)))
    for array in values, couplings, fidelity:
        array.flags.writeable = False
    assert smooth_weighted(values, couplings, fidelity=fidelity).dtype == np.float32
    assert_allclose(smooth_weighted(data.coins(), 0), data.coins(), atol=1e-3)
    assert_array_equal(smooth_weighted(np.full((3, 4), -7), 5), -7)


@pytest.mark.parametrize("shape", [(300, 400), (9, 128, 130)])
def test_threads_change_nothing(shape):
    values, couplings, fidelity = problem(shape)
    one, three = (
        smooth_weighted(values, couplings, fidelity=fidelity, tol=0.01, workers=n)
        for n in (1, 3)
    )
    assert_array_equal(one, three)


def test_the_callback_gets_unclipped_values():
    (values, couplings, _), states = problem((20, 30)), []
    with pytest.warns(ConvergenceWarning):
        found = smooth_weighted(
            100 * values, couplings, max_num_iter=2, callback=states.append
        )
    assert [state.iteration for state in states] == [1, 2]
    assert_array_equal(states[-1].illumination, found)


@pytest.mark.parametrize(
    ("values", "couplings", "remedy"),
    [
        (np.ones(5), 1, "one row"),
        (np.ones((2, 3, 4, 5)), 1, "one at a time"),
        (np.ones((3, 4)), np.ones((3, 4)), r"\(2, 3, 4\)"),
        (np.ones((3, 4)), -1, "couplings"),
        (np.broadcast_to(0.0, (2000,) * 3), 1, "million voxels"),
    ],
)
def test_bad_input(values, couplings, remedy):
    with pytest.raises(ValueError, match=remedy):
        smooth_weighted(values, couplings)


@pytest.mark.parametrize("floor", [1e-5, 1e-10])
@pytest.mark.parametrize("depth", [None, 5])
def test_scribbles_reach_islands(floor, depth):
    camera = data.camera()[::8, ::8] / 255
    guide = (
        camera if depth is None else np.stack([camera[k:][:40] for k in range(depth)])
    )
    couplings = np.exp(-3000 * oracles.differences(guide) ** 2) + floor
    values, _, fidelity = problem(guide.shape, share=0.01)
    states = []
    found = smooth_weighted(
        values, couplings, fidelity=fidelity, callback=states.append
    )
    expected = oracles.smooth(values, couplings, fidelity)
    assert_allclose(found, expected, atol=1e-3 * np.ptp(values))
    assert len(states) < 70


def test_it_is_the_solve_of_refine_illumination():
    light = data.coins() / 255
    weights = rtv_weights(light)
    couplings = 0.15 * weights / (np.abs(oracles.differences(light)) + 0.01)
    expected = refine_illumination(light, weights, tol=1e-4)
    assert_allclose(smooth_weighted(light, couplings), expected, atol=1e-4)


@pytest.mark.parametrize("shape", [(64, 8, 8), (37, 20, 20)])
def test_each_iteration_on_a_volume_gains_a_digit(shape):
    # A slope across the slices, which only the coarse levels can flatten.
    values, states = np.indices(shape).sum(axis=0), []
    smooth_weighted(values, 1000, tol=1e-8, callback=states.append)
    assert len(states) <= 9
