"""The published methods as wholes. The rule for images is tested with all filters'."""

import inspect

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal

from skimage_lime import baselines
from tests.measures import lol_scores
from tests.strategies import images, maps

from .references import LOL_TOLERANCE, MIN_AGREEMENT, PUBLISHED_LOL, RIVALS, agreement

each_rival = pytest.mark.parametrize("function", RIVALS.values(), ids=RIVALS)
CONSTANTS = [
    pytest.param(function, keyword, parameter.default, id=f"{name}-{keyword}")
    for name, function in RIVALS.items()
    for keyword, parameter in list(inspect.signature(function).parameters.items())[1:-4]
]


@pytest.mark.parametrize("name", RIVALS)
def test_agrees_with_the_reference_program(data_dir, name):
    assert min(agreement(data_dir, name)) >= MIN_AGREEMENT[name]


# The references pin the others' defaults. The benchmarks score them all.
@pytest.mark.parametrize("name", ["bimef", "mf"])
def test_published_score_on_lol(data_dir, name):
    found, _ = lol_scores(data_dir, RIVALS[name])
    assert found == pytest.approx(PUBLISHED_LOL[name][0], abs=LOL_TOLERANCE)


@pytest.mark.parametrize(("function", "keyword", "default"), CONSTANTS)
def test_each_constant_counts_and_is_checked(function, keyword, default, noisy_dusk):
    other = np.multiply(default, 1 / 3).astype(type(np.ravel(default)[0]))
    change = function(noisy_dusk, **{keyword: other}) - function(noisy_dusk)
    assert np.abs(change).max() > 1e-3
    for bad in -1, np.nan, "1", (), None:
        with pytest.raises(ValueError, match=keyword):
            function(noisy_dusk, **{keyword: bad})


@pytest.mark.parametrize(
    ("function", "keyword"),
    [case.values[:2] for case in CONSTANTS if "ness" in case.id or "weight" in case.id],
)
def test_a_term_may_be_switched_off(function, keyword, dusk):
    half_black = dusk * (np.arange(100) < 50)[:, None]
    assert np.isfinite(function(half_black, **{keyword: 0})).all()


@each_rival
@settings(max_examples=15)
@given(image=images() | maps())
def test_any_picture_gives_a_finite_result(function, image):
    result = function(image)
    assert result.shape == image.shape
    assert 0 <= result.min() <= result.max() <= 1


@each_rival
def test_black_stays_black_and_pure_colours_stay_finite(function):
    assert not function(np.zeros((20, 30, 3))).any()
    for color in (0, 0, 0.2), (1, 0, 0), (1, 1, 0.5), (1e-30, 0, 0):
        assert np.isfinite(function(np.full((20, 30, 3), color, float))).all()


@pytest.mark.parametrize("name", ["cvc", "dong", "ldr", "msrcr", "npe"])
@pytest.mark.parametrize("level", [1, 77, 255])
def test_without_contrast_there_is_nothing_to_stretch(name, level):
    flat = np.full((20, 30, 3), level, np.uint8)
    assert_array_equal(RIVALS[name](flat, dtype=np.uint8), flat)


@pytest.mark.parametrize("name", ["jiep", "srie"])
def test_even_light_gets_the_gamma_curve_and_keeps_its_colour(name):
    result = RIVALS[name](np.full((20, 30, 3), (0.25, 0.1, 0.05)), gamma=2)
    assert_allclose(result, np.full((20, 30, 3), (0.5, 0.2, 0.1)), atol=1e-4)


@each_rival
def test_grey_is_three_equal_channels(function, noisy_dusk):
    grey = noisy_dusk[..., 2]
    as_color = function(np.dstack([grey] * 3))[..., 1]
    assert_allclose(function(grey), as_color, atol=1 / 255)


@each_rival
def test_threads_do_not_matter(function, noisy_dusk):
    one, three = (function(noisy_dusk, workers=count) for count in (1, 3))
    assert_allclose(one, three, atol=1e-5)


@pytest.mark.parametrize("name", ["cvc", "ldr"])
@given(grey=maps())
def test_a_tone_curve_never_falls(name, grey):
    result = RIVALS[name](grey).ravel()
    assert (np.diff(result[grey.ravel().argsort()]) >= 0).all()


def test_dong_by_hand():
    # The airlight is the negative of the darkest, 0.98. On 0.2 the transmission is
    # 1 - 0.8 * 0.8 / 0.98 = 0.3469, which is below a half and so becomes 0.2407.
    image = np.repeat([[0.02, 0.2, 0.6]], 20, axis=1)
    expected = [0.02, 0.02 + 0.18 / 0.2407, 0.02 + 0.58 / 0.6735]
    assert_allclose(baselines.dong_enhance(image)[0, 10::20], expected, atol=2e-4)


def test_bimef_leaves_what_is_well_lit(dusk):
    bright = 1 - dusk / 600
    assert_allclose(baselines.bimef_enhance(bright), bright, atol=1e-6)
    assert_allclose(baselines.bimef_enhance(dusk, exponent=0), dusk / 255, atol=1e-6)
