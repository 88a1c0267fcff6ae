"""The equalisers and gamma correction, against a round trip through each space."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose
from scipy.stats import rankdata
from skimage import color, exposure

from skimage_lime.baselines import correct_gamma, equalize_adaptive, equalize_histogram


def share_no_brighter(values):
    return rankdata(values.round(9), "max").reshape(values.shape) / values.size


def through_hsv(operation, image):
    hsv = color.rgb2hsv(image)
    hsv[..., 2] = operation(hsv[..., 2])
    return color.hsv2rgb(hsv)


def through_rgb(operation, image):
    return np.dstack([operation(image[..., k] / 255) for k in range(3)])


@given(arrays(np.uint8, array_shapes(min_dims=2, max_dims=2).map(lambda s: (*s, 3))))
def test_equalising_ranks_the_pixels(image):
    for space, expected in [
        ("hsv", through_hsv(share_no_brighter, image)),
        ("rgb", through_rgb(share_no_brighter, image)),
        ("rgb_shared", share_no_brighter(image / 255)),
    ]:
        assert_allclose(equalize_histogram(image, space=space), expected, atol=1e-6)


@pytest.mark.parametrize(("space", "top"), [("yuv", 1), ("ycbcr", 255)])
def test_equalising_luma_keeps_the_chroma(dusk, space, top):
    converted = color.convert_colorspace(dusk, "rgb", space)
    converted[..., 0] = top * share_no_brighter(converted[..., 0])
    expected = color.convert_colorspace(converted, space, "rgb").clip(0, 1)
    # Lumas closer than one 16-bit level share a rank.
    assert np.abs(equalize_histogram(dusk, space=space) - expected).mean() < 1e-3


@pytest.mark.parametrize("space", ["hsv", "rgb", "rgb_shared", "yuv", "ycbcr"])
def test_deep_grey_shadows_keep_all_their_levels(space):
    image = np.array([[0, 1, 2, 4095]], np.uint16)
    result = equalize_histogram(image, space=space, data_range=4095)
    assert_allclose(result, [[0.25, 0.5, 0.75, 1]])


@pytest.mark.parametrize(
    ("space", "through"), [("hsv", through_hsv), ("rgb", through_rgb)]
)
class TestOnValueAndOnChannels:
    def test_gamma(self, dusk, space, through):
        expected = through(lambda values: values**0.4, dusk)
        assert_allclose(correct_gamma(dusk, gamma=0.4, space=space), expected)

    @pytest.mark.parametrize("options", [{}, {"kernel_size": 30, "clip_limit": 0.05}])
    def test_adaptive(self, dusk, space, through, options):
        expected = through(partial(exposure.equalize_adapthist, **options), dusk)
        result = equalize_adaptive(dusk, space=space, **options)
        assert_allclose(result, expected, atol=1e-5)


def test_adaptive_leaves_a_constant_alone():
    assert_allclose(equalize_adaptive(np.full((40, 50), 0.25)), 0.25)


def test_a_tile_is_never_larger_than_the_image(dusk):
    whole = equalize_adaptive(dusk, kernel_size=max(dusk.shape))
    assert_allclose(equalize_adaptive(dusk, kernel_size=10**6), whole)


@pytest.mark.parametrize(
    ("function", "keyword", "value"),
    [
        (equalize_histogram, "space", "lab"),
        (equalize_adaptive, "space", "yuv"),
        (equalize_adaptive, "kernel_size", 0),
        (equalize_adaptive, "clip_limit", 2),
        (correct_gamma, "space", None),
        (correct_gamma, "gamma", 0),
    ],
)
def test_bad_parameters_are_named(dusk, function, keyword, value):
    with pytest.raises(ValueError, match=f"`{keyword}` must be"):
        function(dusk, **{keyword: value})
