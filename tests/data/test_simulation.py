import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from skimage_lime.data import light_field, underexpose


@given(st.tuples(st.integers(1, 40), st.integers(1, 40)), st.integers(0, 1000))
def test_light_stays_within_its_limits(shape, seed):
    light = light_field(shape, low=0.2, high=0.5, rng=seed)
    assert light.shape == shape
    assert 0.2 <= light.min() <= light.max() <= 0.5


@pytest.mark.parametrize("seed", range(4))
def test_light_is_smooth_but_for_one_edge(seed):
    slope = np.hypot(*np.gradient(light_field((300, 300), rng=seed)))
    assert slope.max() > 10 * np.quantile(slope, 0.9)


def test_a_seed_gives_one_scene_at_any_size():
    large, small = light_field((90, 150), rng=3), light_field((30, 50), rng=3)
    assert_allclose(large[1::3, 1::3], small)
    assert not np.allclose(small, light_field((30, 50), rng=4), atol=0.1)


def test_without_noise_it_is_the_product_with_the_seeds_light(dusk):
    light = light_field(dusk.shape[:2], rng=5)
    dark = underexpose(dusk, shot_noise=0, rng=5)
    assert_allclose(dark, dusk / 255 * light[..., None])


@pytest.mark.parametrize("level", [0.05, 0.6])
def test_noise_has_the_stated_variance(level):
    dark = underexpose(np.ones((400, 400)), level, shot_noise=0.03, read_noise=0.005)
    assert dark.mean() == pytest.approx(level, rel=0.01)
    assert dark.var() == pytest.approx(0.03**2 * level + 0.005**2, rel=0.02)


def test_noise_depends_on_the_seed_alone(dusk):
    dark = underexpose(dusk, 0.3, rng=1)
    assert_array_equal(dark, underexpose(dusk, 0.3, rng=np.random.default_rng(1)))
    planes = np.moveaxis(dusk / 255, -1, 0).astype(np.float32)
    other = underexpose(planes, 0.3, rng=1, channel_axis=0)
    assert_allclose(np.moveaxis(other, 0, -1), dark, atol=1e-6)
    assert not np.allclose(dark, underexpose(dusk, 0.3, rng=2))


@pytest.mark.parametrize(
    ("keyword", "value"),
    [("shot_noise", -1), ("read_noise", 5), ("rng", "one"), ("illumination", 9)],
)
def test_bad_exposures_are_named(dusk, keyword, value):
    with pytest.raises(ValueError, match=f"`{keyword}`"):
        underexpose(dusk, **{keyword: value})


@pytest.mark.parametrize(
    ("keyword", "value"), [("shape", (4, 5, 3)), ("shape", (0, 5)), ("high", 0.05)]
)
def test_bad_lights_are_named(keyword, value):
    with pytest.raises(ValueError, match=f"`{keyword}`"):
        light_field(**{"shape": (4, 5), keyword: value})
