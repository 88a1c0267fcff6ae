import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from skimage_lime.baselines import dehaze_inverted


def test_atmospheric_light_of_one_gives_equation_3(dusk):
    image = dusk / 255
    expected = image / (image.max(axis=2, keepdims=True) + 1e-3)
    assert_allclose(dehaze_inverted(dusk, atmospheric_light=1), expected)


@given(st.floats(0.5, 1), st.integers(0, 100))
def test_undoes_the_haze_of_equation_4(light, seed):
    rng = np.random.default_rng(seed)
    scene = rng.random((5, 6, 3))
    scene[..., seed % 3] = 1  # The prior: the clear negative has a black channel.
    transmission = rng.uniform(0.05, 1, (5, 6, 1))
    negative = (1 - scene) * transmission + light * (1 - transmission)
    result = dehaze_inverted(1 - negative, atmospheric_light=light, eps=1e-12)
    assert_allclose(result, scene, atol=1e-8)


def test_a_given_map_replaces_the_maximum(dusk):
    light = np.linspace(0.5, 0.9, dusk[..., 0].size).reshape(dusk.shape[:2])
    result = dehaze_inverted(dusk, atmospheric_light=1, illumination=light)
    assert_allclose(result, dusk / 255 / (light[..., None] + 1e-3))


def test_the_light_comes_from_a_dark_patch_and_not_a_dead_pixel():
    image = np.random.default_rng(0).uniform(0.2, 0.6, (60, 60, 3))
    image[:20, :20] = 0.0625
    image[40, 40] = 0
    expected = dehaze_inverted(image, atmospheric_light=1 - 0.0625)
    assert_allclose(dehaze_inverted(image), expected)


@pytest.mark.parametrize("level", [0, 0.25, 1])
def test_a_constant_image_is_all_haze_and_stays_as_it_is(level):
    assert_allclose(dehaze_inverted(np.full((9, 9, 3), level, float)), level, atol=1e-3)


@pytest.mark.parametrize(
    ("keyword", "value"),
    [
        ("atmospheric_light", 0),
        ("atmospheric_light", 250),
        ("eps", 0),
        ("illumination", np.ones((2, 2))),
    ],
)
def test_bad_parameters_are_named(dusk, keyword, value):
    with pytest.raises(ValueError, match=f"`{keyword}`"):
        dehaze_inverted(dusk, **{keyword: value})
