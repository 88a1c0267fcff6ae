"""The fixed sample of an image on which its noise is measured.

*Patches* are floats of shape (C, P, S, S), with white at 1. A pixel that does not
count, because it is masked or transparent, is NaN.
"""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..._shared.planes import Image
from ..._types import Array, Float32

# The largest that fits is used. At a quarter of its size, 64 still holds 2 x 2 blocks.
_SIZES = (64, 32, 16)
# Enough to measure a band of frequencies to about 2 %, and quick on any image.
_MOST_PIXELS = 1 << 19
# Patches fall anywhere, so a small image needs this many times its area to be covered.
_COVERAGE = 2
# Steps of Roberts's sequence, which spreads points evenly and has no period that
# could lock on to JPEG's grid: powers of the inverse of the plastic number.
_SAMPLING_STEPS = 1.324717957244746 ** np.array([[-1.0], [-2.0]])


def patch_size(shape: tuple[int, ...]) -> int:
    """Return the side of the patches for an image of this shape."""
    return next((size for size in _SIZES if size <= min(shape[-2:])), _SIZES[-1])


def patch_corners(shape: tuple[int, ...]) -> tuple[Array, Array]:
    """Return the patches' top rows and left columns: none in a tiny image."""
    size = patch_size(shape)
    room = np.maximum(np.array(shape[-2:]) - size + 1, 0)
    pixels = min(_COVERAGE * shape[-2] * shape[-1], _MOST_PIXELS)
    count = min(pixels // size**2, room.prod())
    fractions = (0.5 + _SAMPLING_STEPS * np.arange(count)) % 1
    rows, cols = (fractions * room[:, np.newaxis]).astype(np.intp)
    return rows, cols


def sample_image(source: Image) -> Image:
    """Return an image's patches, stacked into one tall image of the same type."""
    mask = None if source.metered is None else _stack(source.metered[np.newaxis])[0]
    channels = _stack(source.channels)
    return replace(
        source, channels=channels, metered=mask, hidden=None, tile_of=source.whole_shape
    )


def read_sample(sample: Image) -> Float32:
    """Return the patches that are stacked in a tall image."""
    planes, size = sample.read(), sample.shape[1]
    if (counted := sample.counted()) is not None:
        planes[:, ~counted] = np.nan
    return planes.reshape(len(planes), -1, size, size)


def read_patches(source: Image) -> Float32:
    """Return an image's patches, without converting the rest of it."""
    return read_sample(sample_image(source))


def _stack(planes: Array) -> Array:
    (rows, cols), size = patch_corners(planes.shape), patch_size(planes.shape)
    if not len(rows):
        return np.empty((len(planes), 0, size), planes.dtype)
    # Channels last is how most photographs lie, and so the quickest to copy.
    windows = sliding_window_view(np.moveaxis(planes, 0, -1), (size, size), axis=(0, 1))
    pixels = np.moveaxis(windows, 2, -1)[rows, cols]
    return np.moveaxis(pixels.reshape(-1, size, len(planes)), -1, 0)
