import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import array_shapes, arrays
from skimage import io, measure

from skimage_lime.metrics import discrete_entropy

from .oracles import MEF_ENTROPY


@given(arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=20)))
def test_grey_agrees_with_scikit_image(grey):
    expected = pytest.approx(measure.shannon_entropy(grey))
    assert discrete_entropy(grey) == expected
    assert discrete_entropy(np.dstack([grey] * 3)) == expected


def test_colours_of_equal_luma_share_a_bin():
    red, green, blue = (97, 0, 0), (0, 49, 0), (0, 0, 255)
    assert discrete_entropy(np.array([[red, green, blue]], np.uint8)) == 0


def test_type_layout_and_alpha_do_not_matter(dusk):
    expected = discrete_entropy(dusk)
    assert discrete_entropy((dusk / 255).astype(np.float32)) == expected
    assert discrete_entropy(dusk.astype(int) * 16, data_range=4080) == expected
    assert discrete_entropy(np.moveaxis(dusk, -1, 0), channel_axis=0) == expected
    assert discrete_entropy(np.dstack([dusk, dusk[::-1, :, 0]])) == expected


def test_published_entropy_of_mef(data_dir):
    scores = [discrete_entropy(io.imread(path)) for path in data_dir.glob("mef/*.png")]
    assert np.mean(scores) == pytest.approx(MEF_ENTROPY, abs=0.03)
