"""Measure the spectrum of an image's noise on its flattest blocks.

Demosaicing and JPEG take noise out of the finest frequencies, so every
frequency is measured. The image is sampled in patches of 2 x 2 blocks, and a
block is chosen when the *other* three are flat: choosing by its own values
would favour the blocks where the noise happens to be weak.

Even the flattest blocks hold some of the scene. A scene's amplitude keeps
growing towards low frequencies, about as 1 / f, whereas that of noise levels
off. Whatever in the spectrum has the shape of a scene is cut back.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import dctn

from .._types import Array, Float32
from .color_axes import GREY, OPPONENT, mix
from .noise_profile import BLOCK, NoiseProfile

PATCH = 2 * BLOCK
# With the share below, this measures each coefficient to about 4 %.
_NUM_PATCHES = 400
# Nearly every photograph is smooth over this share of its area.
_FLATTEST_SHARE = 0.2
# Steps of Roberts's sequence, which spreads points evenly and has no period that
# could lock on to JPEG's grid: powers of the inverse of the plastic number.
_SAMPLING_STEPS = 1.324717957244746 ** np.array([[-1.0], [-2.0]])
# A block whose standard deviation is below a step of 16 bits is blank.
_BLANK_VARIANCE = 2.0**-32
# Clipping this share of a patch takes away a tenth of its noise.
_MAX_CLIPPED_SHARE = 0.15
# Noise alone seldom gives a block this many times the median block's energy.
_OUTLIER_ENERGY = 2.0

# Each coefficient's frequency, in half cycles a block, and bands of them.
_FREQUENCY = np.hypot(*np.ogrid[:BLOCK, :BLOCK])
_RINGS = np.rint(_FREQUENCY)
_MIDDLE_RING, _HIGH_RING = 4, 6
# Amplitude times frequency is about constant in a scene, and rises in noise.
# Below the first of these rises a spectrum is a scene's; above the second, noise.
_RISE_OF_SCENE_AND_NOISE = (1.2, 1.6)
# Noise that a camera has smoothed or compressed can have any spectrum, but it is
# faint. Up to this level, where a mistake cannot be seen, all is taken for noise.
_FAINT = 2 / 255


def patch_corners(shape: tuple[int, ...]) -> tuple[Array, Array]:
    """Return the top rows and left columns of the patches that sample an image.

    There are none if the image is smaller than a patch.
    """
    room = np.maximum(np.array(shape[-2:]) - PATCH + 1, 0)
    count = min(_NUM_PATCHES, room.prod())
    fractions = (0.5 + _SAMPLING_STEPS * np.arange(count)) % 1
    rows, cols = (fractions * room[:, np.newaxis]).astype(np.intp)
    return rows, cols


def sample_patches(planes: Array) -> Array:
    """Cut (C, P, 16, 16) patches from (C, M, N) planes of any type and layout."""
    rows, cols = patch_corners(planes.shape)
    if not len(rows):
        return np.empty((len(planes), 0, PATCH, PATCH), planes.dtype)
    windows = sliding_window_view(planes, (PATCH, PATCH), axis=(1, 2))
    return windows[:, rows, cols]


def sample_scale(scale: Array) -> Array:
    """Read an (M, N) map in the middle of each patch."""
    rows, cols = patch_corners(scale.shape)
    return np.asarray(scale[rows + BLOCK, cols + BLOCK])


def measure_noise(planes: Float32, *, scale: Float32 | None = None) -> NoiseProfile:
    """Measure the noise of grey or RGB planes of shape (C, M, N).

    If the noise has been multiplied by a known (M, N) map `scale`, which is above
    zero, the result is the noise before that.
    """
    gains = None if scale is None else sample_scale(scale)
    return measure_patches(sample_patches(planes), gains=gains)


def measure_patches(
    patches: Float32, *, gains: Array | None = None, axes: Float32 | None = None
) -> NoiseProfile:
    """Measure the noise of a sample of an image.

    Parameters
    ----------
    patches : (C, P, 16, 16) array
        Grey or RGB patches with white at 1, as from `patch_corners`.
    gains : (P,) array, optional
        What the noise of each patch has been multiplied by.
    axes : (K, C) array, optional
        The colour axes to measure along, luma first. By default, BM3D's.
    """
    if axes is None:
        axes = GREY if len(patches) == 1 else OPPONENT
    lengths = np.linalg.norm(axes, axis=1, keepdims=True)
    blocks = _flattest_blocks(patches, gains, axes / lengths)
    if not blocks.size:
        return NoiseProfile.white(0, len(axes))
    spectra = _without_scene(_amplitudes(blocks))
    return NoiseProfile((spectra * lengths[..., np.newaxis]).astype(np.float32))


def _flattest_blocks(patches: Float32, gains: Array | None, axes: Float32) -> Float32:
    """Return (K, B, 8, 8) blocks along `axes`, each divided by its gain."""
    num_colors, count = patches.shape[:2]
    quarters = patches.reshape(num_colors, count, 2, BLOCK, 2, BLOCK).swapaxes(3, 4)
    blocks = quarters.reshape(num_colors, count, 4, BLOCK**2)
    luma = mix(axes[:1], blocks)[0]
    luma -= luma[..., :1].copy()  # So that a blank block gives exactly zero.
    variances = np.einsum("pqi,pqi->pq", luma, luma) / BLOCK**2
    variances -= (np.einsum("pqi->pq", luma) / BLOCK**2) ** 2
    # Blank and clipped areas have lost the noise that the rest of the image has.
    usable = variances.min(axis=1) > _BLANK_VARIANCE
    clipped = np.count_nonzero((blocks == 0) | (blocks == 1), axis=(0, 2, 3))
    unclipped = usable & (clipped < _MAX_CLIPPED_SHARE * num_colors * PATCH**2)
    if 2 * unclipped.sum() > usable.sum():
        usable = unclipped
    gains = np.ones(count, np.float32) if gains is None else gains
    others = variances.sum(axis=1, keepdims=True) - variances
    roughness = (others / gains[:, np.newaxis] ** 2)[usable]
    chosen = np.argsort(roughness, axis=None, kind="stable")
    chosen = chosen[: int(np.ceil(_FLATTEST_SHARE * chosen.size))]
    patch, quarter = np.flatnonzero(usable)[chosen // 4], chosen % 4
    flattest = mix(axes, blocks[:, patch, quarter]) / gains[patch, np.newaxis]
    return np.asarray(flattest.reshape(len(axes), -1, BLOCK, BLOCK))


def _amplitudes(blocks: Float32) -> Float32:
    """Return the root mean square of each DCT coefficient, with outliers tamed."""
    powers = dctn(blocks, axes=(2, 3), norm="ortho") ** 2
    powers[..., 0, 0] = 0
    energies = np.einsum("kbij->kb", powers) + _BLANK_VARIANCE
    limits = _OUTLIER_ENERGY * np.median(energies, axis=1, keepdims=True)
    weights = np.minimum(limits / energies, 1) / blocks.shape[1]
    return np.asarray(np.sqrt(np.einsum("kbij,kb->kij", powers, weights)))


def _without_scene(amplitudes: Float32) -> Array:
    """Limit (K, 8, 8) amplitudes to what noise can explain."""
    numbers = range(1, _HIGH_RING + 1)
    rings = {
        ring: amplitudes[:, ring == _RINGS].mean(axis=1).reshape(-1, 1, 1) + 1e-12
        for ring in numbers
    }
    # Noise rises no faster below the middle frequencies than it falls above them.
    fall = np.maximum(rings[_MIDDLE_RING] / rings[_HIGH_RING], 1)
    distance = (_MIDDLE_RING - _FREQUENCY) / (_HIGH_RING - _MIDDLE_RING)
    limits = np.where(
        distance > 0, 1.1 * rings[_MIDDLE_RING] * fall**distance, amplitudes
    )
    whitened = [ring * rings[ring][0].item() for ring in numbers]
    rise = max(whitened[2:]) / min(whitened[:2])
    limits *= np.interp(rise, _RISE_OF_SCENE_AND_NOISE, (0, 1))
    spectra = np.minimum(amplitudes, np.maximum(limits, _FAINT))
    # Shading shows in the lowest frequencies alone, and hides the noise of the mean.
    spectra = np.where(_RINGS <= 1, np.minimum(spectra, 1.3 * rings[2]), spectra)
    spectra[:, 0, 0] = (spectra[:, 0, 1] + spectra[:, 1, 0]) / 2
    return spectra
