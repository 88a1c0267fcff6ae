"""Random inputs for property tests."""

import numpy as np
from hypothesis import strategies as st


@st.composite
def maps(draw, max_side=24, channels=()):
    """Arrays in [0, 1], from noise to a few flat levels."""
    shape = draw(st.tuples(st.integers(1, max_side), st.integers(1, max_side)))
    values = np.random.default_rng(draw(st.integers(0, 999))).random(shape + channels)
    levels = draw(st.sampled_from([1, 3, 255]))
    return np.round(values * levels) / levels * draw(st.sampled_from([0.05, 1]))


def images(max_side=24):
    return maps(max_side, (3,))
