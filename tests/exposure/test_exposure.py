import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from skimage.color import rgb2hsv

from skimage_lime import (
    Grade,
    choose_exposure,
    choose_grade,
    downsample_image,
    relight,
    upsample_exposure,
)
from skimage_lime._exposure import keep_contrast as guard
from tests.strategies import images, maps


@given(images(), st.floats(0, 1))
def test_relight_keeps_hue_and_never_darkens(image, light):
    relit = relight(image, light)
    assert (relit >= image).all()
    colored = np.ptp(relit, axis=-1) > 1e-3
    turn = rgb2hsv(relit)[..., 0] - rgb2hsv(image)[..., 0]
    assert_allclose(np.sin(np.pi * turn[colored]), 0, atol=1e-3)


@pytest.mark.parametrize("light", [0.1, 0.3, 0.9])
def test_relight_keeps_every_tone_apart(light):
    (curve,) = relight(np.linspace(0, 1, 256)[np.newaxis], light)
    assert curve[0] == 0
    assert curve[-1] == pytest.approx(1)
    assert (np.diff(curve) > 0).all()


def test_relight_is_like_two_stops_more_in_srgb():
    stored = np.linspace(0.02, 0.2, 10)[np.newaxis]
    light = ((stored + 0.055) / 1.055) ** 2.4
    assert_allclose(
        relight(stored, 0.5), 1.055 * (4 * light) ** (1 / 2.4) - 0.055, atol=0.06
    )


@given(maps(), st.floats(0, 2))
def test_strength_multiplies_the_stops(plane, strength):
    exposure = choose_exposure(plane, strength=strength)
    assert_allclose(exposure, choose_exposure(plane) ** strength, rtol=1e-4)
    assert 0 < exposure.min() <= exposure.max() <= 1


@given(st.floats(0.01, 1), st.floats(0.5, 6))
def test_exposure_keeps_brighter_places_brighter(top, power):
    ramp = top * np.linspace(0, 1, 200)[np.newaxis] ** power
    exposure, grade = choose_exposure(ramp), choose_grade(ramp)
    for given_grade, grey_levels in (grade, 0.01), (None, 2):
        (relit,) = relight(ramp, exposure, grade=given_grade)
        assert (np.maximum.accumulate(relit) - relit).max() < grey_levels / 255


@given(images(), st.floats(0.01, 1), st.sampled_from([0.06, 0.025, 0.3]))
def test_relight_follows_its_formula_on_grey(image, light, toe):
    def exposed(v):
        return np.sqrt(v * (v + 2 * toe) / light**2 + toe**2) - toe

    grey = image[..., 0]
    above, span = np.maximum(exposed(grey) - 0.6, 0), exposed(1) - 0.6
    bent = above / (1 + above * (1 / 0.4 - 1 / span))
    relit = relight(grey, light, grade=Grade(toe=toe))
    assert_allclose(relit, exposed(grey) - above + bent, atol=1e-6)


def test_each_field_of_a_grade():
    pixels = np.array([[[2, 1, 2], [30, 20, 10], [170, 170, 170]]]) / 255
    plain = relight(pixels, 0.1)
    black = relight(pixels, 0.1, grade=Grade(black=(2 / 255, 1 / 255, 2 / 255)))
    assert black[0, 0].max() < 0.05 * plain[0, 0].max()
    neutral = relight(pixels, 0.1, grade=Grade(neutral=1 / 255))
    assert np.ptp(neutral[0, 0]) < 0.02 * np.ptp(plain[0, 0])
    assert np.ptp(neutral[0, 1]) == pytest.approx(np.ptp(plain[0, 1]), rel=0.03)
    half = relight(pixels, 0.1, grade=Grade(saturation=0.5))
    assert np.ptp(half[0, 1]) == pytest.approx(np.ptp(plain[0, 1]) / 2, rel=0.1)
    late = relight(pixels, 0.8, grade=Grade(knee=0.95))
    assert late[0, 2, 0] == pytest.approx(2 / 3 / 0.8, abs=0.02)
    assert relight(pixels, 0.8)[0, 2, 0] < 0.82


def test_a_tint_is_taken_only_from_colors_that_have_it():
    green = Grade(black=(0.0, 0.03, 0.0))
    pixels = np.array([[[0.1, 0.1, 0.1], [0.1, 0.11, 0.1], [0.1, 0.16, 0.1]]])
    graded, plain = (relight(pixels, 0.3, grade=grade)[0] for grade in (green, None))
    grey, faint, strong = graded[:, 1] - graded[:, 0]
    assert grey == pytest.approx(0, abs=1e-9)
    assert 0 <= faint < 0.25 * np.ptp(plain[1])
    assert strong > 0.5 * np.ptp(plain[2])


@given(images())
def test_a_grade_does_nothing_where_the_map_is_one(image):
    grade = Grade((0.1, 0, -0.1), 1, 2, 0.2)
    assert (relight(image, 1, grade=grade) == image).all()


@given(maps(max_side=12))
def test_the_contrast_guard_lowers_lifts_until_every_step_survives(plane):
    """The map is about as wide as a small copy."""
    levels = np.kron(0.3 + 0.39 * plane, np.ones((3, 256 // plane.shape[1])))
    levels = levels.astype(np.float32)
    wanted = np.where(levels < 0.5, 0.3, 0.0)  # Would lift the dark past the bright.
    lifts = guard.keep_contrast(levels, wanted, 0.7)
    assert (lifts >= 0).all()
    assert (lifts <= wanted + 1e-7).all()
    for axis in 0, 1:
        before, after = (np.diff(x, axis=axis) for x in (levels, levels + lifts))
        plain = np.abs(before) > 0.05
        assert (after[plain] / before[plain] > 0.6).all()
    if np.ptp(wanted) == 0:  # An even lift flattens nothing, so it is kept.
        assert_allclose(lifts, wanted, atol=1e-7)


@pytest.mark.parametrize("shape", [(60, 90), (61, 47), (700, 400)])
def test_a_map_that_follows_the_image_keeps_its_sharp_edge(shape):
    rows, cols = np.indices(shape) / np.reshape(shape, (2, 1, 1))
    image = np.where(np.hypot(rows - 0.5, cols - 0.4) < 0.3, 0.05, 0.9)
    small = 0.2 + 0.7 * downsample_image(image, max_size=20) ** 0.5
    assert_allclose(upsample_exposure(small, image), 0.2 + 0.7 * image**0.5, atol=0.06)


def test_on_a_flat_image_a_map_is_interpolated():
    slope = np.add.outer(np.arange(20) + 0.5, 2 * np.arange(20) + 1) / 64
    expected = np.add.outer(np.arange(100) + 0.5, 2 * np.arange(100) + 1) / 320
    enlarged = upsample_exposure(slope, np.full((100, 100), 0.3))
    assert_allclose(enlarged[25:75, 25:75], expected[25:75, 25:75], atol=1e-3)
