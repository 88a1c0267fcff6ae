"""Each variant, and not only each default, copes with awkward images."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

from skimage_lime import baselines

SPACES = {
    "equalize_histogram": ["hsv", "rgb", "rgb_shared", "yuv", "ycbcr"],
    "equalize_adaptive": ["hsv", "rgb"],
    "correct_gamma": ["hsv", "rgb"],
}
VARIANTS = {
    f"{name}-{space}": partial(getattr(baselines, name), space=space)
    for name, spaces in SPACES.items()
    for space in spaces
} | {"dehaze_inverted": baselines.dehaze_inverted}

pytestmark = pytest.mark.parametrize("enhance", VARIANTS.values(), ids=VARIANTS)


@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (7, 1), (13, 17), (300, 3)])
def test_odd_shapes_and_flat_images(enhance, shape):
    noise = np.random.default_rng(0).random((*shape, 3))
    for image in noise, noise * 0, noise**0, noise * (noise > 0.5), noise * 1e-30:
        result = enhance(image)
        assert result.shape == image.shape
        assert 0 <= result.min() <= result.max() <= 1


def test_type_layout_and_alpha_do_not_matter(enhance, dusk):
    alpha = dusk[::-1, :, 0]
    rgba = np.moveaxis(np.dstack([dusk, alpha]) / 255, -1, 0).astype(np.float32)
    result = enhance(rgba, channel_axis=0)
    assert result.dtype == np.float32
    assert_allclose(np.moveaxis(result[:3], 0, -1), enhance(dusk), atol=1e-4)
    assert_allclose(result[3], rgba[3])
