"""Black levels, masked arrays, and arrays from other libraries."""

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import skimage_lime as sl

from .test_rule_for_images import FILTERS, MAPS, OTHERS, assert_same, each

SAME_SIZE = {name: f for name, f in FILTERS.items() if name != "downsample_image"}


@pytest.fixture(scope="module")
def image(noisy_dusk):
    return noisy_dusk[20:57, 30:71]


@each(FILTERS, MAPS, OTHERS)
def test_a_black_level(function, image):
    expected = function(image)
    for same, pair in (
        (image.astype(np.uint16) * 16 + 400, (400, 4480)),
        (image / 127.5 - 1, [-1, 1]),
        (image.astype(np.int16) - 1000, np.array([-1000, -745])),
    ):
        assert_same(function(same, data_range=pair), expected)


def test_a_black_level_in_chunks(image):
    lazy = da.from_array(image + np.uint16(64), 20)
    for function in sl.pbs_enhance, sl.initial_illumination:
        assert_same(function(lazy, data_range=(64, 319)).compute(), function(image))


def test_below_black_is_black_and_alpha_has_no_offset():
    pixels = np.array([[[0, 100], [150, 0], [175, 200]]], np.uint8)
    result = sl.apply_illumination(pixels, 1, data_range=(150, 200))
    assert_allclose(result, [[[0, 0.5], [0, 0], [0.5, 1]]])


@pytest.mark.parametrize(
    "pair", [(1, 1), (2, 1), (0, np.inf), (0, 1, 2), ("0", "1"), ()]
)
def test_a_bad_pair(image, pair):
    with pytest.raises(ValueError, match=r"\(black, white\)"):
        sl.lime_enhance(image, data_range=pair)


@each(SAME_SIZE)
@pytest.mark.parametrize("axis", [0, -1])
def test_a_masked_array_keeps_its_mask(function, image, axis):
    values = image / 255
    values[:9, :5] = values[20, 20, 1] = np.nan
    masked = np.ma.masked_invalid(np.moveaxis(values, -1, axis))
    result = function(masked, channel_axis=axis)
    assert_array_equal(result.mask, masked.mask)
    assert not np.shares_memory(result.mask, masked.mask)
    assert np.isfinite(result.data).all()
    assert np.isnan(masked.data).any()


def test_a_mask_leaves_a_pointwise_formulas_numbers(image):
    masked = np.ma.masked_greater(image, 60)
    light = sl.initial_illumination(masked)
    assert_array_equal(light.mask, masked.mask.any(axis=-1))
    assert_array_equal(
        sl.apply_illumination(masked, light).data,
        sl.apply_illumination(image, sl.initial_illumination(image)),
    )


def test_nan_outside_the_mask_is_still_refused():
    with pytest.raises(ValueError, match="NaN"):
        sl.lime_enhance(np.ma.masked_array([[np.nan, 0.5]], [[False, True]]))


@pytest.mark.parametrize("function", [sl.denoise_bm3d, sl.estimate_noise])
def test_a_picture_from_minus_one_is_not_taken_for_noise(function, image):
    for part in image, image[:5, :5]:
        with pytest.raises(ValueError, match=r"data_range=\(-1, 1\)"):
            function(part / 127.5 - 1)
    noisy = np.random.default_rng(0).normal(image / 255, 0.4)
    assert noisy.min() < -1
    assert np.mean(function(noisy)) > 0.05


def test_an_array_with_a_mode_of_its_own(image):
    class Labelled:
        """As an xarray DataArray, which offers its coordinates as attributes."""

        mode = np.array("P")

        def __array__(self, dtype=None, copy=None):
            return image

    assert_array_equal(sl.lime_enhance(Labelled()), sl.lime_enhance(image))


def test_one_image_is_no_video(image):
    with pytest.raises(ValueError, match=r"Pass \[image\]"):
        sl.enhance_video(image)
    assert len(list(sl.enhance_video(image[:2], method="lime", channel_axis=None))) == 2


@pytest.mark.parametrize("function", [sl.lime_enhance, sl.pbs_enhance])
def test_the_order_of_colours_does_not_matter_without_denoising(function, image):
    assert_same(function(image[..., ::-1])[..., ::-1], function(image))
