import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from skimage_lime.metrics import lightness_order_error

from .oracles import all_pairs_loe


@st.composite
def tied_pairs(draw):
    shape = draw(array_shapes(min_dims=2, max_dims=2, max_side=12))
    levels = st.integers(0, draw(st.sampled_from([1, 3, 255])))
    return [
        draw(arrays(np.uint8, shape + channels, elements=levels))
        for channels in [(3,), draw(st.sampled_from([(), (3,)]))]
    ]


@given(tied_pairs())
def test_equals_the_definition(pair):
    assert lightness_order_error(*pair) == all_pairs_loe(*pair)


@pytest.mark.parametrize("reference", [[[0.1, 0.2]], [[0.2, 0.1]], [[0.1, 0.1]]])
def test_two_pixels(reference):
    image = [[0.3, 0.4]]
    assert lightness_order_error(image, reference) == all_pairs_loe(image, reference)


def test_is_exact_where_all_pairs_would_not_fit_in_memory():
    ramp = np.linspace(0, 1, 250_000).reshape(500, 500)
    swapped = ramp.copy()
    swapped[0, :2] = ramp[0, 1::-1]
    assert lightness_order_error(swapped, ramp, short_side=None) == 2 / ramp.size
    assert lightness_order_error(1 - ramp, ramp, short_side=None) == ramp.size - 1


@pytest.mark.parametrize(
    ("shape", "compared"),
    [((300, 450), 100 * 150), ((333, 200), 166 * 100), ((3000, 5), 15_000)],
)
def test_shrinks_the_shorter_side_to_100_and_never_enlarges(shape, compared):
    ramp = np.linspace(0, 1, np.prod(shape)).reshape(shape)
    assert lightness_order_error(1 - ramp, ramp) == compared - 1


def test_resizing_picks_the_middle_of_each_cell():
    pair = np.random.default_rng(0).random((2, 30, 45))
    expected = all_pairs_loe(*pair[:, 1::3, 1::3])
    assert lightness_order_error(*pair, short_side=10) == expected


def test_a_tone_curve_costs_nothing(dusk):
    assert lightness_order_error(np.sqrt(dusk / 255), dusk, short_side=30) == 0


def test_bad_input_names_the_remedy(dusk):
    with pytest.raises(ValueError, match="Crop or resize"):
        lightness_order_error(dusk, dusk[1:])
    with pytest.raises(ValueError, match="`short_side`"):
        lightness_order_error(dusk, dusk, short_side=0)
    with pytest.raises(ValueError, match=r"`reference`.*data_range"):
        lightness_order_error(dusk, dusk.astype(float))
