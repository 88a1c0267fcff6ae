"""A sensor's stripes go, and the scene's own lines stay."""

import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from skimage import data

from skimage_lime import auto_enhance, denoise_shadows, denoise_video
from skimage_lime._denoising.noise.measure_noise import measure_noise
from skimage_lime._denoising.stripes import remove_stripes

from .scenes import add_noise, as_source

GRAIN, STRIPES = 1.7 / 255, 1 / 255
ROCKET = data.rocket()[:300, 100:500] / 255 / 4 + 0.02
ROWS, COLS = np.indices((300, 400))
LINES = {
    "sharp blinds": ROWS % 11 < 4,
    "wide blinds": ROWS % 45 < 20,
    "soft blinds": np.sin(ROWS / 1.5) / 2,
    "bricks": (ROWS % 14 < 2) | ((COLS + 16 * (ROWS // 14)) % 32 < 2),
    "horizon": ROWS < 140,
}


def offsets(shape, seed=1):
    return np.random.default_rng(seed).normal(0, STRIPES, shape)


def lines_left(error, axis):
    means = error.mean(axis=(1 - axis, 2))
    return np.std(means - ndimage.gaussian_filter1d(means, 8)) / STRIPES


@pytest.mark.parametrize("shape", [(300, 1, 1), (1, 400, 1), (300, 1, 3)])
def test_stripes_are_measured_and_removed(shape):
    axis, plain = int(shape[0] == 1), add_noise(ROCKET, GRAIN)
    striped = plain + offsets(shape)
    expected = np.zeros((2, 3))
    expected[axis] = 1 if shape[2] == 3 else (np.sqrt(3), 0, 0)
    found = measure_noise(as_source(striped)).stripes / STRIPES
    np.testing.assert_allclose(found, expected, rtol=0.2)
    gap = denoise_shadows(striped, 0.1) - denoise_shadows(plain, 0.1)
    assert lines_left(gap, axis) < 0.3


@pytest.mark.parametrize("name", LINES)
@pytest.mark.parametrize("contrast", [3 / 255, 12 / 255])
def test_the_scenes_lines_are_not_taken_for_stripes(name, contrast):
    image = add_noise(0.1 + contrast * LINES[name], GRAIN)
    for turned in image, image.T:
        assert measure_noise(as_source(turned)).stripes.max() < contrast / 15


def test_strong_stripes_go_from_a_busy_scene():
    scene = data.astronaut() / 255 / 4 + 0.04
    planes = np.float32(add_noise(scene, GRAIN) + 4 * offsets((512, 1, 1)))[
        None, ..., 0
    ].copy()
    remove_stripes(planes, np.float32([[4 * STRIPES], [0]]))
    assert lines_left(planes[0, ..., None] - scene[..., :1], 0) < 0.6  # It was 4.


def test_the_random_folds_of_a_curtain_are_too_strong_for_stripes():
    curtain = add_noise(0.3 + 25 * offsets((1, 400)) + 0 * ROWS, GRAIN)
    assert not measure_noise(as_source(curtain)).stripes.any()


@pytest.mark.parametrize("name", LINES)
def test_the_scenes_lines_outlast_the_removal_of_stripes(name):
    lines = 12 / 255 * (LINES[name] - LINES[name].mean())
    planes = np.float32([add_noise(0.1 + lines, GRAIN) + offsets((300, 1))])
    remove_stripes(planes, np.float32([[STRIPES], [0]]))
    assert np.mean(planes * lines) / np.mean(lines**2) > 0.93
    assert np.abs((planes[0] - 0.1 - lines).mean(axis=1)).max() < 4 * STRIPES


@given(st.integers(1, 40), st.integers(1, 40))
def test_any_shape_stays_finite_and_black_stays_black(num_rows, num_cols):
    planes = np.float32([0.1 + offsets((num_rows, num_cols))])
    planes[:, : num_rows // 2] = 0
    remove_stripes(planes, np.full((2, 1), STRIPES, np.float32))
    assert not planes[:, : num_rows // 2].any()
    assert np.abs(planes[:, num_rows // 2 :] - 0.1).max() < 6 * STRIPES


def test_chunks_show_no_seam():
    scene = np.tile(ROCKET[:100, :, 1], (1, 4))
    image = add_noise(scene, GRAIN) + offsets((100, 1))
    assert measure_noise(as_source(image)).stripes.any()
    chunked = auto_enhance(da.from_array(image, (100, 800))).compute()
    assert np.abs(chunked - auto_enhance(image))[:, 780:820].max() < 1 / 255


def test_columns_that_stay_from_frame_to_frame_are_removed():
    rng = np.random.default_rng(0)
    frames = [rng.normal(ROCKET, GRAIN) + offsets((1, 400, 1)) for _ in range(4)]
    *_, last = denoise_video(frames)
    assert lines_left(last - ROCKET, 1) < 0.4
