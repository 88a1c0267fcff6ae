"""Find and remove the stripes of a sensor, which offsets each row or column at random.

A filter on blocks takes them for lines in the scene. Three things tell them apart. They
are in all flat patches, unlike a horizon. They run right across, unlike grain. And any
two rows differ alike, however far apart, unlike blinds or courses of bricks.

To remove them, the changes from row to row are split into bands by their width. Each
band is averaged far along the rows, mostly where the scene is quiet. That mean is taken
off, except where it is too strong for stripes.
"""

import numpy as np

from .._types import Array, Float32
from .sliding_dct import TINY

# Rows are compared at these distances. Demosaicing makes direct neighbours alike.
_LAGS = range(2, 25)
# The least of so many median gaps, between rows whose offsets have a deviation of 1.
_LEAST_GAP = 0.68
# Stripes count from this many times what grain leaves in a row's mean, and up to about
# five grey levels. Stronger lines are the scene's.
_ABOVE_GRAIN, _STRONGEST = 1.7, 9 / 255
# A row is averaged in runs of so many pixels, and then over so many runs on each side.
RUN, _RADIUS = 16, 12
# The Gaussians that part the bands, in rows. Wider changes are left to the scene.
_WIDTHS = (0.8, 2, 5, 10)
# Lines are half believed to be stripes at this many times the variance of those.
_DOUBTFUL = 7.0


def measure_stripes(patches: Float32, axes: Float32) -> Float32:
    """Return the (2, K) standard deviations of the rows' and the columns' offsets.

    `patches` are (C, P, S, S), and `axes` the (K, C) colour axes to measure along.
    """
    levels = np.zeros((2, len(axes)), np.float32)
    size = patches.shape[-1]
    if size > 2 * _LAGS[-1]:
        halves = np.repeat(np.array([[1, 1], [1, -1]], "f") / size, size // 2, axis=0)
        for own, lines in zip(levels, (patches, patches.swapaxes(2, 3)), strict=True):
            means = np.einsum("kc,cpsh->khps", axes, lines @ halves)
            own[:] = [_level(*plane) for plane in means]
    return levels


def _level(means: Array, grain: Array) -> float:
    """Compare the (P, S) means of rows with what their two halves do not share."""
    # A bend from row to row holds the least of the scene, and is quick to find.
    found, chance = (np.median(np.abs(np.diff(x, 2)), axis=1) for x in (means, grain))
    usable = chance > 1e-7  # Neither blank nor hidden.
    if not usable.any() or _in_most(found[usable] / chance[usable]) < _ABOVE_GRAIN:
        return 0.0
    level, floor = (_in_most(_least_gaps(x[usable])) for x in (means, grain))
    return level if _ABOVE_GRAIN * floor < level < _STRONGEST else 0.0


def _in_most(values: Array) -> float:
    """Return what seven in ten patches reach."""
    return float(np.quantile(values, 0.3))


def _least_gaps(means: Array) -> Array:
    """Return each patch's stripes, by the distance at which its rows are most alike."""
    steps = (means[:, lag:] - means[:, :-lag] for lag in _LAGS)
    gaps = [np.median(np.abs(x - np.median(x, 1, keepdims=True)), 1) for x in steps]
    return np.asarray(np.min(gaps, axis=0) / _LEAST_GAP)


def remove_stripes(planes: Float32, levels: Float32) -> None:
    """Even out (K, M, N) planes in place, given what `measure_stripes` found."""
    if not levels.any():
        return
    lit = planes[0] != 0  # Black borders have no stripes.
    for plane, (of_rows, of_cols) in zip(planes, levels.T, strict=True):
        for lines, where, level in (plane, lit, of_rows), (plane.T, lit.T, of_cols):
            if level and lines.shape[1] >= RUN:
                # Each run's offset serves all of its pixels: the next is nearly equal.
                runs = np.arange(lines.shape[1]) // RUN
                offsets = _find_offsets(lines, where, level).take(runs, 1, mode="clip")
                np.subtract(lines, offsets, out=lines, where=where)


def _find_offsets(plane: Float32, lit: Array, level: float) -> Float32:
    """Return the offset of each row, in each run along it."""
    from scipy import ndimage  # Slow to import, and few pictures have stripes.

    def blur(values: Array, width: float) -> Array:
        return np.asarray(ndimage.gaussian_filter1d(values, width, axis=0, truncate=3))

    def along(values: Array) -> Array:
        window = np.bartlett(2 * _RADIUS + 3)[1:-1]
        return np.asarray(ndimage.correlate1d(values, window, mode="constant"))

    whole, shape = np.s_[:, : plane.shape[1] // RUN * RUN], (len(plane), -1, RUN)
    finer = plane[whole].reshape(shape).mean(axis=2) / level
    counted = lit[whole].reshape(shape).any(axis=2)
    # What the blurs make of one row's offset gives each band's share of the variance.
    spike = np.eye(1, 12 * _WIDTHS[-1], 6 * _WIDTHS[-1])[0]
    lines, bands = [], []
    for width in _WIDTHS:
        band, response = finer - blur(finer, width), spike - blur(spike, width)
        finer, spike = finer - band, spike - response
        variance = float(np.sum(response**2))
        shared = np.zeros_like(band)
        # The scene is whatever the rows do not share. At first that is all of a band.
        for least in variance, variance / RUN:
            weights = counted / (blur((band - shared) ** 2, 1.5 * width) + least)
            precision = along(weights) + TINY
            shared = along(weights * band) / precision
        lines.append(shared)
        bands.append(shared * precision / (precision + 1 / variance))

    offsets = np.zeros_like(finer)
    for index, width in enumerate(_WIDTHS):
        # The scene's lines spill over from the next band, so that one is judged too.
        strength = blur(np.sum(lines[: index + 2], axis=0) ** 2, 1.5 * width)
        offsets += bands[index] / (1 + (strength / _DOUBTFUL) ** 4)
    return np.asarray(level * offsets)
