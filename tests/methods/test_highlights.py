import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data

import skimage_lime as sl
from tests import measures
from tests.strategies import images


@pytest.fixture(scope="module")
def mixed():
    """A washed-out sky over dark ground."""
    cat = data.chelsea()[::2] / 255
    return np.vstack([0.7 + 0.3 * cat, 0.15 * cat])


@pytest.mark.parametrize("name", ["astronaut", "chelsea", "coffee"])
def test_an_over_exposed_photograph_comes_back(name):
    lit = getattr(data, name)()[::2, ::2] / 255
    pale = 1 - (1 - lit) ** 3.5
    recovered = sl.recover_highlights(pale)
    assert measures.psnr(recovered, lit) > measures.psnr(pale, lit) + 3


def test_a_picture_without_pale_parts_is_left_alone():
    assert_array_equal(sl.recover_highlights(data.chelsea()), data.chelsea() / 255)


def test_a_pale_sky_gains_contrast_and_the_ground_stays(mixed):
    result = sl.recover_highlights(mixed)
    assert result[:140].std() > 1.3 * mixed[:140].std()
    assert_allclose(result[160:], mixed[160:], atol=1 / 255)


@given(images())
def test_nothing_gets_brighter_and_white_stays_white(negative):
    image = 1 - negative
    result = sl.recover_highlights(image)
    assert (result <= image).all()
    assert_allclose(result[(image == 1).all(axis=-1)], 1)


def test_strength_acts_smoothly_from_the_identity(mixed):
    results = [sl.recover_highlights(mixed, strength=s) for s in np.linspace(0, 2, 21)]
    assert_array_equal(results[0], mixed)
    assert (np.diff([result.mean() for result in results]) < 0).all()
    assert np.abs(np.diff(results, axis=0)).max() < 0.03


def test_auto_enhance_does_both(mixed):
    exposure, grade = sl.auto_illumination(mixed), sl.choose_grade(mixed)
    steps = sl.relight(sl.recover_highlights(mixed), exposure, grade=grade)
    options = {
        "highlights": True,
        "denoise": False,
        "white_balance": 0,
        "saturation": 1,
    }
    result = sl.auto_enhance(mixed, **options)
    assert_allclose(result, steps, atol=1e-6)
    assert result[:140].mean() < mixed[:140].mean()
    assert result[160:].mean() > 2 * mixed[160:].mean()

    lazy = sl.auto_enhance(da.from_array(mixed, (110, 170, 3)), **options)
    assert_allclose(lazy.compute(), result, atol=0.1 / 255)
    assert_allclose(
        list(sl.enhance_video([mixed] * 2, **options))[1], result, atol=1e-6
    )
