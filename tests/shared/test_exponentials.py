import numba
import numpy as np
from numpy.testing import assert_allclose

from skimage_lime._compute.exponentials import exp, log


@numba.njit(nogil=True)  # Not @kernel, whose cache would miss a change in the package.
def take_both(powers, exponentials, logarithms):
    for k in range(len(powers)):
        exponentials[k] = exp(powers[k])
        logarithms[k] = log(exponentials[k])


def test_both_agree_with_numpy_over_the_range_of_float32():
    powers = np.linspace(-87, 88, 100_001, dtype=np.float32)
    exponentials, logarithms = np.empty((2, len(powers)), np.float32)
    take_both(powers, exponentials, logarithms)
    # Taking out the doublings rounds at the size of the power.
    error = np.abs(exponentials / np.exp(powers.astype(float)) - 1)
    assert (error <= 4e-7 + 1e-7 * np.abs(powers)).all()
    assert_allclose(logarithms, np.log(exponentials.astype(float)), 2e-7, 2e-7)
