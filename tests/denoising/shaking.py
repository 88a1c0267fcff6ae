"""Clips from a camera that shakes and turns, with parallax and a rolling shutter."""

import numpy as np
from scipy import ndimage


def shaken(frames, reach=24, degrees=3.0, parallax=0.0, seed=0):
    """Film the frames again, through a window that is `2 * reach` smaller on each side.

    The camera keeps moving while the rows are read, which bends the picture. With
    `parallax`, posts in front move by that share more than the rest.
    """
    rng = np.random.default_rng(seed)
    path = rng.uniform(-1, 1, (2 * len(frames), 3)) * (reach, reach, degrees)
    size = np.reshape(frames[0].shape[:2], (2, 1, 1))
    rows, cols = np.indices(size.ravel() - 4 * reach) + 2 * reach - size / 2
    lateness = np.linspace(0, 0.3, len(rows))[:, np.newaxis]
    for frame, start, end in zip(frames, path[::2], path[1::2], strict=True):
        down, right, angle = (
            a + lateness * (b - a) for a, b in zip(start, end, strict=True)
        )
        turned = (rows + 1j * cols) * np.exp(1j * np.radians(angle))
        near = turned + (1 + parallax) * (down + 1j * right)
        is_post = (near.imag % 160 < 40) & (parallax > 0)
        place = np.where(is_post, -near, turned + down + 1j * right)
        places = np.stack([place.real, place.imag]) + size / 2
        planes = np.moveaxis(np.atleast_3d(frame), -1, 0)
        yield np.dstack(
            [ndimage.map_coordinates(x, places, float, mode="mirror") for x in planes]
        )
