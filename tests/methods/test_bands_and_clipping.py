"""Any number of bands, and results above white."""

from functools import partial

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import skimage_lime as sl
from tests import oracles


def brightest(image):
    return image.max(axis=-1)


METHODS = {
    "lime": sl.lime_enhance,
    "lime, small": partial(sl.lime_enhance, max_size=30),
    "pbs": partial(sl.pbs_enhance, max_size=30),
    "enhance": partial(sl.enhance, estimate=brightest, max_size=30),
}
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


@pytest.fixture(scope="module")
def image(noisy_dusk):
    return noisy_dusk[:64, :80] / 255


@each_method
@pytest.mark.parametrize("order", [[0, 1, 2], [0, 0, 1, 2], [0, 1, 0, 1, 0, 1, 2]])
def test_repeated_colours_come_out_as_the_colours(method, image, order):
    expected = method(image)[..., order]
    assert_allclose(method(image[..., order], bands=True), expected, atol=1e-6)
    first = np.moveaxis(image[..., order], -1, 0)
    found = method(first, bands=True, channel_axis=0)
    assert_allclose(np.moveaxis(found, 0, -1), expected, atol=1e-6)


def test_the_second_of_two_bands_is_not_alpha(image):
    two = image[..., 1:]
    assert_allclose(sl.initial_illumination(two, bands=True), brightest(two))
    refined = sl.refine_illumination(two, bands=True)
    assert_array_equal(refined[..., 1], sl.refine_illumination(two[..., 1]))
    found = sl.apply_illumination(two, refined, bands=True, clip=False)
    assert_allclose(found, two / (refined + 1e-3) ** 0.8, rtol=1e-5)


def test_a_map_for_each_band(image):
    five = image[..., [0, 1, 2, 1, 2]]
    maps = sl.pbs_illumination(five, bands=True, per_channel=True, max_size=30)
    for k in 0, 4:
        assert_allclose(maps[..., k], sl.pbs_illumination(five[..., k], max_size=30))


def test_denoising_goes_band_by_band(image):
    four = image[..., [0, 1, 2, 0]]
    light, plain = (
        f(four, bands=True) for f in (sl.lime_illumination, sl.lime_enhance)
    )
    expected = np.dstack([sl.recompose_denoise(plain[..., k], light) for k in range(4)])
    assert np.abs(plain - expected).mean() > 1e-3
    assert_allclose(
        sl.lime_enhance(four, bands=True, denoise=True), expected, atol=1e-5
    )


@pytest.mark.parametrize("denoise", [False, True])
@pytest.mark.parametrize("method", [sl.lime_enhance, sl.pbs_enhance])
def test_bands_in_chunks(noisy_dusk, method, denoise):
    five = np.dstack([noisy_dusk, noisy_dusk[..., :2] // 3])
    keywords = {"bands": True, "max_size": 40, "denoise": denoise}
    lazy = method(da.from_array(five, (50, 70, 2)), **keywords)
    assert np.abs(lazy.compute() - method(five, **keywords)).mean() < 1e-4


@pytest.mark.parametrize("function", [sl.lime_enhance, sl.auto_enhance])
def test_many_channels_are_never_taken_for_bands(function):
    with pytest.raises(ValueError, match=r"channel_axis.*pbs_enhance.*bands=True"):
        function(np.zeros((9, 9, 5)))


def test_unclipped_results_follow_the_formula(image):
    light = oracles.refine(brightest(image))
    expected = image / (light[..., np.newaxis] + 1e-3)
    assert expected.max() > 1.2
    for found in (
        sl.lime_enhance(image, gamma=1, clip=False),
        sl.enhance(image, lambda _: light, gamma=1, clip=False),
        sl.apply_illumination(image, light, gamma=1, clip=False, dtype=np.float32),
        sl.apply_illumination(da.from_array(image, 30), light, gamma=1, clip=False),
    ):
        assert_allclose(found, expected, rtol=3e-3)


def test_denoising_keeps_what_lies_above_white(image):
    plain = sl.lime_enhance(image, gamma=1, clip=False)
    clipped = sl.lime_enhance(image, gamma=1, denoise=True)
    found = sl.lime_enhance(image, gamma=1, denoise=True, clip=False)
    assert_allclose(found[plain < 1], clipped[plain < 1], atol=1e-6)
    assert found.max() == pytest.approx(plain.max(), abs=0.1)
    assert plain.max() > 1.5
    light = sl.lime_illumination(image)
    by_hand = sl.recompose_denoise(plain, light, gamma=1, clip=False)
    assert_allclose(by_hand, found, atol=1e-5)


@pytest.mark.parametrize(
    "function",
    [
        sl.lime_enhance,
        partial(sl.lime_enhance, denoise=True),
        partial(sl.enhance, estimate=brightest),
        partial(sl.apply_illumination, illumination=0.5),
    ],
)
def test_integers_must_be_clipped(image, function):
    with pytest.raises(ValueError, match="float"):
        function(image, clip=False, dtype=np.uint8)
