"""The pictures behind `scene`, and the lamps that light them.

Each function returns a well-lit picture from 0 to 1, and the linear light on it, of
shape (M, N, 3). The numbers place lamps and shadows by eye, as on a stage.
"""

import numpy as np
from scipy import ndimage
from scipy.special import expit
from skimage import data

from .._types import Float64

Stage = tuple[Float64, Float64]

# The colours of light, in linear RGB.
WARM, TUNGSTEN = np.array([1, 0.85, 0.66]), np.array([1, 0.6, 0.27])
MOON = np.array([0.8, 0.88, 1])
# The calibration that `skimage.data.stereo_motorcycle` documents: pixels, and metres.
FOCAL_LENGTH, DISPARITY_OFFSET, BASELINE = 994.978, 31.086, 0.193


def garage() -> Stage:
    """Hang two lamps in a room whose depth is known, so that they cast shadows."""
    picture, _, disparity = data.stereo_motorcycle()
    nearest = ndimage.distance_transform_edt(
        ~np.isfinite(disparity), return_distances=False, return_indices=True
    )
    disparity = ndimage.median_filter(disparity[tuple(nearest)], 3)
    depth = FOCAL_LENGTH * BASELINE / (disparity + DISPARITY_OFFSET)
    near = 0.2 * _point_lamp(depth, np.array([-0.55, 0.62, 1.85]))
    far = 0.06 * _point_lamp(depth, np.array([-0.85, -1.0, 3.7]))
    return picture / 255, 0.004 * MOON + _tint(near + far, WARM)


def portrait() -> Stage:
    """Let the sun through a window onto the wall, and leave the sitter in shade."""
    picture = data.astronaut() / 255
    rows, cols = _grid(picture)
    across, down = cols - 0.1 * rows, rows - 0.35 * cols
    window = expit((across - 0.66) / 0.004) * expit((0.36 - down) / 0.004)
    bars = expit((np.abs(down - 0.04) - 0.012) / 0.004)
    bounced = 0.012 + 0.04 * _pool(rows - 0.3, cols - 0.9, 0.45)
    return picture, _tint(bounced + 0.9 * window * (0.1 + 0.9 * bars), np.ones(3))


def cafe() -> Stage:
    """Put one dim bulb beside the cup, with the camera set for daylight."""
    picture = data.coffee() / 255
    rows, cols = _grid(picture)
    return picture, _tint(0.003 + 0.3 * _pool(rows - 0.1, cols - 0.15, 0.25), TUNGSTEN)


def cat() -> Stage:
    """Underexpose evenly, by about six stops."""
    picture = data.chelsea() / 255
    rows, cols = _grid(picture)
    return picture, _tint(
        0.008 + 0.014 * _pool(rows - 0.2, cols - 0.6, 0.6), np.ones(3)
    )


def launch() -> Stage:
    """Turn dusk into night, but for the floodlights and what they reach."""
    picture = data.rocket() / 255
    lamps = (picture.min(axis=-1) > 0.8).astype(float)
    glow = sum(ndimage.gaussian_filter(lamps, width) * width for width in (2, 8, 32))
    rows, cols = _grid(picture)
    beam = 0.3 * _pool((rows - 0.55) / 3, cols - 0.5, 0.06)
    return picture, _tint(0.03 + beam + 1.2 * glow, np.ones(3))


def alley() -> Stage:
    """Build a brick wall, a path and a verge from textures, under one lamp."""
    shape, foot, verge = (450, 640), 290, 385
    rows, cols = np.indices(shape, dtype=float)
    # The ground recedes towards a horizon above the foot of the wall.
    distance = 330 / np.maximum(rows - 120, 1)
    on_ground = [500 * distance - 540, 256 + (cols - 320) * distance * 0.9]
    wall = _lay(data.brick().T, [rows * 1.75, cols * 0.8], [1.4, 0.98, 0.82])
    path = _lay(data.gravel(), on_ground, [1.15, 1.1, 1.02])
    grass = _lay(data.grass(), [rows * 2.2 - 500, cols * 1.6], [0.9, 1.05, 0.6])
    tufts = verge + 14 * (grass[..., 1] < 0.5) + 5 * np.sin(cols / 47)
    picture = np.where((rows < tufts)[..., np.newaxis], path, grass)
    picture[:foot] = wall[:foot]

    below, aside = (rows - 60) / 640, (cols - 170) / 640
    cone = expit((below - 0.75 * np.hypot(aside, 0.012)) / 0.005)
    on_wall = (0.025 + 0.975 * cone) * _pool(below, aside, 0.17)
    on_floor = 0.2 * _pool(2.5 * (rows - 330) / 640, aside, 0.22)
    on_floor *= 1 - 0.7 * np.exp(-np.abs(rows - foot) / 6)  # The corner gets less.
    lamp = np.where(rows < foot, 0.9 * on_wall, on_floor)
    shade = (np.abs(cols - 170) < (rows - 44) * 1.2) & (rows < 62)
    bulb = (np.hypot(rows - 62, cols - 170) < 8) & ~shade
    for region, level in (shade, 0.15), (bulb, 1):
        cover = ndimage.gaussian_filter(region * 1.0, 0.7)[..., np.newaxis]
        picture += cover * (level - picture)
    lamp += 3 * ndimage.gaussian_filter(bulb * 1.0, 1)
    return np.clip(picture, 0, 1), 0.005 * MOON + _tint(lamp, WARM)


def _grid(picture: Float64) -> Float64:
    """Return each pixel's row and column, as shares of the width."""
    return np.asarray(np.indices(picture.shape[:2]) / picture.shape[1])


def _pool(down: Float64, across: Float64, height: float) -> Float64:
    """Return the light on a plane, from a point so high above it. It peaks at 1."""
    return np.asarray((1 + (down**2 + across**2) / height**2) ** -1.5)


def _tint(light: Float64, color: Float64) -> Float64:
    return light[..., np.newaxis] * color


def _lay(texture: Float64, places: list[Float64], color: list[float]) -> Float64:
    """Read a grey texture at these places, and paint it."""
    grey = ndimage.map_coordinates(texture / 255, places, order=1, mode="mirror")
    return _tint(grey, np.array(color))


def _point_lamp(depth: Float64, lamp: Float64) -> Float64:
    """Return the light of a lamp that is so many metres down, right and ahead."""
    centre = np.reshape(depth.shape, (2, 1, 1)) / 2
    points = np.array(
        [*(np.indices(depth.shape) - centre) * depth / FOCAL_LENGTH, depth]
    )
    to_lamp = lamp.reshape(3, 1, 1) - points
    squared = np.sum(to_lamp**2, axis=0)
    # March towards the lamp. A surface just in front of the ray is taken to block it.
    blocked = np.zeros(depth.shape, bool)
    for share in np.linspace(0.04, 0.7, 20):
        *sideways, ahead = points + share * to_lamp
        rows, cols = (np.array(sideways) * FOCAL_LENGTH / ahead + centre).astype(int)
        seen = depth[rows.clip(0, len(depth) - 1), cols.clip(0, depth.shape[1] - 1)]
        blocked |= np.abs(ahead - seen - 0.2) < 0.15
    return np.asarray(
        (1 - 0.8 * ndimage.gaussian_filter(blocked * 1.0, 2)) / squared**1.5
    )
