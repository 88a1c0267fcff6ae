"""The kernels that follow motion, against SciPy and against known shifts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import data
from skimage.transform import downscale_local_mean

from skimage_lime._denoising.temporal.blend import Mean, blend
from skimage_lime._denoising.temporal.motion import _median, build_scales, find_flow
from skimage_lime._denoising.temporal.warp import warp

GRAVEL = data.gravel()[:256, :320] / np.float32(255)
# Like a photograph, it has detail at every scale.
SCENE = sum(k * ndimage.gaussian_filter(GRAVEL - 0.5, k) for k in (1, 4, 12)) / 2 + 0.5
INSIDE = np.s_[32:-32, 32:-32]


def shifted(down, right):
    """The scene, with each pixel taken from so far down and to the right."""
    return ndimage.shift(SCENE, (-down, -right), order=5, mode="nearest")


def uniform_flow(down, right):
    blocks = np.ones(np.array(SCENE.shape) // 8, np.float32)
    return np.array([down * blocks, right * blocks])


@pytest.mark.parametrize("shift", [(0, 0), (0.4, -0.3), (-3.5, 6.25), (14, -19)])
def test_a_known_shift_is_found_under_noise(shift):
    now = np.random.default_rng(0).normal(shifted(*shift), 0.02).astype(np.float32)
    flow = find_flow(build_scales(now, 1), build_scales(SCENE, 1), 0.02**2, 1)
    errors = np.abs(flow - uniform_flow(*shift))[:, 4:-4, 4:-4]
    assert np.quantile(errors, 0.95) < 0.15


def test_a_shift_is_found_in_a_large_frame():
    before = np.pad(SCENE, [(0, 528), (0, 624)], "symmetric")
    now = np.roll(before, (9, -14), (0, 1))
    flow = find_flow(build_scales(now, 1), build_scales(before, 1), 1e-4, 1)
    assert flow.shape == (2, 98, 118)
    assert np.abs(flow.T[8:-8, 8:-8] - (-9, 14)).mean() < 0.05


def test_two_halves_move_apart():
    now = np.hstack([shifted(2, 0)[:, :160], shifted(-1, 4)[:, 160:]])
    flow = find_flow(build_scales(now, 1), build_scales(SCENE, 1), 1e-4, 1)
    assert_allclose(np.median(flow[..., :16], axis=(1, 2)), [2, 0], atol=0.05)
    assert_allclose(np.median(flow[..., 24:], axis=(1, 2)), [-1, 4], atol=0.05)


@given(st.integers(1, 9), st.integers(1, 9), st.integers(0, 99))
def test_the_median_is_scipys(num_rows, num_cols, seed):
    rough = np.random.default_rng(seed).random((2, num_rows, num_cols), np.float32)
    found = np.empty_like(rough)
    _median(np.pad(rough, [(0, 0), (1, 1), (1, 1)], mode="edge"), found)
    assert_array_equal(found, ndimage.median_filter(rough, (1, 3, 3), mode="nearest"))


@given(st.integers(-300, 300), st.integers(-400, 400))
def test_whole_shifts_are_exact_and_repeat_the_border(down, right):
    cells = np.zeros((64, 80), np.float32)
    flow = uniform_flow(down, right)
    (moved, _), differences = warp(Mean(SCENE, cells), flow, SCENE, 1)
    expected = ndimage.shift(SCENE, (-down, -right), order=0, mode="nearest")
    assert_allclose(moved, expected, atol=1e-6)
    assert_allclose(differences, downscale_local_mean(SCENE - expected, 8), atol=1e-6)


@pytest.mark.parametrize("shift", [(0.5, 0.5), (-2.25, 7.625), (4, -8)])
def test_other_shifts_match_a_spline(shift):
    cells = np.random.default_rng(0).random((64, 80), np.float32)
    moved, _ = warp(Mean(SCENE, cells), uniform_flow(*shift), SCENE, 1)
    assert_allclose(moved.plane[INSIDE], shifted(*shift)[INSIDE], atol=0.006)
    nearest = np.roll(cells, -np.rint(np.divide(shift, 4)).astype(int), (0, 1))
    assert_array_equal(moved.left[8:-8, 8:-8], nearest[8:-8, 8:-8])


@pytest.mark.parametrize("count", [1, 2, 5])
def test_blending_agreeing_frames_is_a_plain_mean(count):
    """A mean of `count` frames has 1 / count of their noise, and gains one more."""
    sigmas, ones = np.full((8, 8), 0.1, np.float32), np.ones((64, 80), np.float32)
    frame = SCENE + np.random.default_rng(0).normal(0, 0.01, SCENE.shape).astype("f")
    new, _ = blend(frame, Mean(SCENE, ones / count), sigmas, ones, 1, 1)
    assert_allclose(new.plane, (count * SCENE + frame) / (count + 1), atol=1e-5)
    assert_allclose(new.left, 1 / (count + 1), rtol=1e-5)


def test_a_frame_that_disagrees_replaces_the_mean():
    sigmas, ones = np.full((8, 8), 1e-3, np.float32), np.ones((64, 80), np.float32)
    new, _ = blend(1 - SCENE, Mean(SCENE, ones / 10), sigmas, ones, 1, 1)
    assert_allclose(new.plane, 1 - SCENE, atol=1e-3)
    assert new.left.min() > 0.97
