import itertools

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skimage_lime.data import scene

NAMES = ["garage", "alley", "portrait", "cafe", "launch", "cat"]


@pytest.mark.parametrize("name", NAMES)
def test_the_light_is_the_true_one(name):
    dark, well_lit, light = scene(name, noise=0)
    assert dark.dtype == well_lit.dtype == np.uint8
    assert 0 < light.min() < light.max() <= 1
    assert dark.mean() < 0.45 * well_lit.mean()
    # No colour gets more than the map, and one gets all of it.
    lost = well_lit * light[..., np.newaxis] - dark
    assert np.abs(lost.min(axis=-1)).max() <= 0.501


def test_the_scenes_differ():
    corners = [scene(name).well_lit[:300, :450].ravel() for name in NAMES]
    for pair in itertools.combinations(corners, 2):
        assert np.corrcoef(*pair)[0, 1] < 0.6


def test_a_stop_doubles_the_light_and_the_noise_is_that_of_photons():
    def linear(**keywords):
        return (scene("cat", **keywords).dark[..., 1] / 255) ** 2.2

    low, high = linear(stops=2, noise=0), linear(stops=4, noise=0)
    assert high.mean() / low.mean() == pytest.approx(4, rel=0.01)
    ratio = np.std(linear(stops=4) - high) / np.std(linear(stops=2) - low)
    assert ratio == pytest.approx(2, rel=0.05)


def test_noise_is_shared_between_neighbours_as_after_demosaicing():
    noise = scene("cat").dark[..., 0] - scene("cat", noise=0).dark[..., 0].astype(float)
    near, far = (
        np.corrcoef(noise[:, step:].ravel(), noise[:, :-step].ravel())[0, 1]
        for step in (1, 6)
    )
    assert near > 0.5
    assert abs(far) < 0.05


def test_a_seed_repeats_and_results_are_the_callers_own():
    first = scene("cafe")
    kept = [part.copy() for part in first]
    for part in first:
        part[...] = 0
    for again, before in zip(scene("cafe"), kept, strict=True):
        assert_array_equal(again, before)
    assert (scene("cafe", rng=1).dark != kept[0]).any()


@pytest.mark.parametrize(
    "keywords", [{"name": "noon"}, {"stops": 9}, {"noise": -1}, {"rng": "a"}]
)
def test_a_wrong_argument_is_named(keywords):
    with pytest.raises(ValueError, match=next(iter(keywords))):
        scene(**{"name": "cat", **keywords})
