"""Volumes, and the open solver."""

import numpy as np
from scipy import ndimage
from scipy.sparse.linalg import spsolve

from skimage_lime import lime_enhance, smooth_weighted
from tests import oracles

from .tools import (
    at_most,
    bytes_per_pixel,
    faster,
    mosaic,
    once,
    report,
    seconds,
    timing_image,
)

SHAPE = (64, 256, 256)


def measure(data_dir):
    image = timing_image(data_dir)
    yield from _scribbles(image)
    yield from _speed(image)
    yield from _accuracy(image)


def volume(image, shape):
    """A window that drifts over a photograph, with fresh noise in each slice."""
    depth, height, width = shape
    scene = mosaic(image, (height + depth, width + depth))[..., 1] / np.float32(255)
    slices = np.stack([scene[k:, k // 2 :][:height, :width] for k in range(depth)])
    noise = np.random.default_rng(0).standard_normal(shape, np.float32)
    return np.clip(slices + 0.005 * noise, 0, 1)


def cells(shape):
    """Bright blobs that fade with depth, with shot noise."""
    rng = np.random.default_rng(0)
    blobs = ndimage.gaussian_filter(rng.normal(size=shape), 3) > 0.02
    light = np.linspace(1, 0.1, shape[0])[:, np.newaxis, np.newaxis]
    return rng.poisson(400 * light * (0.1 + 0.6 * blobs)) / 400


def _enhance(stack):
    return lime_enhance(stack, channel_axis=None)


def _speed(image):
    for label, stack in ("Cells", cells(SHAPE)), ("Photograph", volume(image, SHAPE)):
        side_by_side = stack.reshape(8, 8, 256, 256).swapaxes(1, 2).reshape(2048, 2048)
        flat, ours = seconds(_enhance, side_by_side), seconds(_enhance, stack)
        yield report(f"{label}: lime_enhance on 64 x 256 x 256", ours, "{:.2f} s")
        yield at_most("Its time over that of the slices side by side", ours / flat, 8)
    peak = bytes_per_pixel(_enhance, stack) / SHAPE[2]
    yield at_most("Bytes a voxel", peak, 200, "{:.0f}")
    large = np.pad(stack, [(0, 96), (0, 256), (0, 256)], mode="symmetric")
    warm = min(once(_enhance, large) for _ in range(2))
    yield at_most("Time for ten times the voxels, by mirroring", warm / ours, 14)


def _accuracy(image):
    worst = 0
    for stack in volume(image, (24, 40, 40)).astype(float), cells((24, 40, 40)):
        for spacing in None, (4, 1, 1):
            light = np.minimum(oracles.refine(stack, spacing=spacing) + 1e-3, 1)
            found = lime_enhance(stack, spacing=spacing, channel_axis=None)
            error = np.abs(found - np.minimum(stack / light**0.8, 1)).max()
            worst = max(worst, 255 * error)
    yield at_most("Grey levels from a direct solve, at worst", worst, 0.5, "{:.2f}")


def _scribbles(image):
    guide = mosaic(image, (400, 600)).max(axis=-1) / 255
    rng, steps = np.random.default_rng(0), np.abs(oracles.differences(guide))
    values = rng.normal(size=guide.shape)
    fidelity = 1.0 * (rng.random(guide.shape) < 0.01)
    span = np.ptp(values[fidelity > 0])
    for label, couplings, target in (
        ("LIME's couplings", 0.15 * oracles.rtv_weights(guide) / (steps + 0.01), 100),
        ("1 / (step + 0.001)", 1 / (steps + 1e-3), 100),
        ("exp(-1000 step ** 2) + 1e-6", np.exp(-1000 * steps**2) + 1e-6, 1),
    ):
        system = oracles.weighted_system(couplings, fidelity)
        direct = once(spsolve, system, (fidelity * values).ravel())
        ours = seconds(smooth_weighted, values, couplings, fidelity=fidelity)
        yield faster(f"smooth_weighted, {label}, against spsolve", ours, direct, target)
        found = smooth_weighted(values, couplings, fidelity=fidelity)
        error = np.abs(found - oracles.smooth(values, couplings, fidelity)).max()
        yield at_most("Its error over the values' range", error / span, 1e-3, "{:.0e}")
