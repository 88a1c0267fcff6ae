"""LIME in three dimensions."""

import tracemalloc

import dask.array as da
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import data

import skimage_lime as sl
from tests import oracles

GREY = {"channel_axis": None}
sides = st.sampled_from([1, 1.5, 4])


def drifting(shape):
    """Windows on a dark photograph that move from slice to slice, with noise."""
    depth, height, width = shape
    scene = data.astronaut()[::4, ::4] / 255 / 3
    slices = [scene[k : k + height, 30 : 30 + width] for k in range(depth)]
    return np.clip(np.random.default_rng(0).normal(slices, 0.003), 0, 1)


@pytest.fixture(scope="module")
def volume():
    return drifting((9, 20, 24))


@pytest.mark.parametrize("spacing", [None, (3, 1, 1), (1, 2, 1.5)])
def test_within_half_a_grey_level_of_a_direct_solve(volume, spacing):
    light = oracles.refine(volume.max(axis=-1), spacing=spacing)
    expected = np.minimum(volume / (light[..., np.newaxis] + 1e-3) ** 0.8, 1)
    assert_allclose(sl.lime_enhance(volume, spacing=spacing), expected, atol=0.5 / 255)


@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(1, 8), sides), min_size=2, max_size=3))
def test_the_steps_follow_their_definitions(axes):
    shape, spacing = zip(*axes, strict=True)
    light = np.random.default_rng(0).random(shape) / 4
    ratios = tuple(np.divide(spacing, min(spacing)))
    expected = oracles.rtv_weights(light, spacing=ratios)
    assert_allclose(sl.rtv_weights(light, spacing=spacing), expected, rtol=2e-3)
    refined = sl.refine_illumination(light, spacing=spacing, tol=1e-5, **GREY)
    assert_allclose(refined, oracles.refine(light, spacing=ratios), atol=1e-4)


def test_the_exact_solver_takes_slopes_too():
    # A step of 0.6 closes by alpha / (2 * side) at each end.
    column = [[0.2], [0.8]]
    found = sl.refine_illumination(column, 1, alpha=0.4, solver="exact", spacing=(2, 1))
    assert_allclose(found, [[0.3], [0.7]], atol=3e-3)


def test_the_call_equals_its_steps(volume):
    spacing = (0.5, 0.2, 0.2)
    initial = sl.initial_illumination(volume)
    weights = sl.rtv_weights(initial, spacing=spacing)
    light = sl.refine_illumination(initial, weights, spacing=spacing, **GREY)
    assert_allclose(sl.lime_illumination(volume, spacing=spacing), light, atol=1e-6)
    enhanced = sl.lime_enhance(volume, spacing=spacing)
    assert_allclose(sl.apply_illumination(volume, light), enhanced, atol=1e-5)


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("count", [1, 2, 5])
def test_copies_of_a_picture_come_out_as_it_does(volume, axis, count):
    picture = volume[0, ..., 0]
    stack = np.stack([picture] * count, axis)
    expected = np.stack([sl.lime_enhance(picture)] * count, axis)
    assert_allclose(sl.lime_enhance(stack, **GREY), expected, atol=0.5 / 255)


@pytest.mark.parametrize("axis", [0, 1, 2, -4])
def test_channels_on_any_axis_with_alpha_and_a_mask(volume, axis):
    rgba = np.ma.masked_greater(
        np.concatenate([volume, volume[..., :1] + 0.01], -1), 0.3
    )
    order = np.insert(np.arange(3), axis % 4, 3)
    found = sl.lime_enhance(rgba.transpose(order), channel_axis=axis, dtype=np.uint8)
    expected = sl.lime_enhance(rgba, dtype=np.uint8)
    assert_array_equal(found.data, expected.data.transpose(order))
    assert_array_equal(found.mask, rgba.mask.transpose(order))
    assert_allclose(expected.data[..., 3], 255 * rgba.data[..., 3], atol=0.5)


@pytest.mark.parametrize("shape", [(8, 32, 32), (33, 64, 64)])
def test_iterations_do_not_grow_with_size(shape):
    states = []
    sl.refine_illumination(drifting(shape)[..., 0], callback=states.append, **GREY)
    assert len(states) <= 8
    assert states[0].illumination.shape == shape


def test_local_maps_take_cubes(volume):
    found = sl.initial_illumination(volume, method="local_max", size=3)
    assert_allclose(found, ndimage.maximum_filter(volume.max(axis=-1), 3))


def test_pointwise_steps_stay_lazy(volume):
    lazy = da.from_array(volume, (4, 7, 9, 2))
    light = sl.initial_illumination(lazy)
    found = sl.apply_illumination(lazy, light, gamma=0.5)
    expected = sl.apply_illumination(volume, volume.max(axis=-1), gamma=0.5)
    assert_allclose(found.compute(), expected)


def test_denoising_goes_slice_by_slice():
    volume = drifting((3, 40, 48))
    enhanced, light = sl.lime_enhance(volume), sl.lime_illumination(volume)
    expected = [
        sl.recompose_denoise(*pair) for pair in zip(enhanced, light, strict=True)
    ]
    assert np.abs(enhanced - expected).mean() > 1e-3
    assert_allclose(sl.lime_enhance(volume, denoise=True), expected, atol=1e-5)
    assert_allclose(sl.recompose_denoise(enhanced, light), expected, atol=1e-5)


@pytest.mark.parametrize(
    ("function", "keywords", "remedy"),
    [
        (sl.auto_enhance, {}, "lime_enhance"),
        (sl.pbs_enhance, {}, "lime_enhance"),
        (sl.denoise_bm3d, {}, "recompose_denoise"),
        (sl.enhance, {"estimate": np.sqrt}, "lime_enhance"),
        (sl.lime_enhance, {"solver": "exact"}, '"fast"'),
        (sl.lime_enhance, {"solver": "alm"}, '"fast"'),
        (sl.lime_enhance, {"max_size": 10}, "Leave it out"),
        (sl.lime_enhance, {"spacing": (1, 2)}, "3 axes"),
        (sl.initial_illumination, {"method": "bilateral"}, "local_mean"),
        (lambda x: sl.lime_enhance(da.from_array(x), max_size=9), {}, "compute"),
    ],
)
def test_what_takes_no_volume_says_what_does(volume, function, keywords, remedy):
    with pytest.raises(ValueError, match=remedy):
        function(volume, **keywords)


@pytest.mark.parametrize(
    "function", [sl.lime_enhance, sl.lime_illumination, sl.refine_illumination]
)
def test_too_large_a_volume_is_refused_before_any_copy(function):
    huge = np.broadcast_to(np.zeros((300, 1, 500), np.uint8), (300, 500, 500))
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="million voxels"):
            function(huge, **GREY)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()
