"""Turn RGB planes into a luma plane and two of chroma, and back."""

import numpy as np

from .._types import Array, Float32
from .jit import kernel
from .threads import run_kernel

GREY = np.ones((1, 1), np.float32)
# BM3D's axes. They are orthonormal, so white noise keeps its level and stays
# independent from plane to plane.
OPPONENT = (
    np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])
).astype(np.float32)
# The LIME paper's axes: Y, and B - Y and R - Y scaled to span 1 (ITU-R BT.601).
LUMA = np.array([0.299, 0.587, 0.114])
YUV = np.array(
    [LUMA, ([0, 0, 1] - LUMA) / 1.772, ([1, 0, 0] - LUMA) / 1.402], np.float32
)


def mix(axes: Array, planes: Array) -> Array:
    """Return ``axes @ pixel`` for each pixel, with the channels on the first axis."""
    return np.asarray(np.einsum("kc,c...->k...", axes, planes))


def mix_planes(axes: Float32, planes: Float32, workers: int) -> None:
    """Like `mix`, in place, for contiguous (3, M, N) planes."""
    run_kernel(_mix, planes.shape[1:], workers, np.ascontiguousarray(axes), planes)


@kernel
def _mix(axes: Float32, planes: Float32, first: int, end: int) -> None:
    (a, b, c), (d, e, f), (g, h, i) = (
        (axes[0, 0], axes[0, 1], axes[0, 2]),
        (axes[1, 0], axes[1, 1], axes[1, 2]),
        (axes[2, 0], axes[2, 1], axes[2, 2]),
    )
    for row in range(first, end):
        ones, twos, threes = planes[0, row], planes[1, row], planes[2, row]
        for col in range(len(ones)):
            one, two, three = ones[col], twos[col], threes[col]
            ones[col] = a * one + b * two + c * three
            twos[col] = d * one + e * two + f * three
            threes[col] = g * one + h * two + i * three
