"""Enhancement with nothing to tune: its steps, in order."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._denoising.denoise_shadows import dark_share, denoise_shadows, shows_noise
from .._denoising.noise.measure_noise import measure_noise, measure_patches
from .._denoising.noise.patches import read_sample
from .._exposure.borders import extend, find_picture
from .._exposure.choose_exposure import STRENGTH, check_strength, choose_exposure
from .._exposure.grade import Grade, choose_grade
from .._exposure.highlights import darken, find_dimming, meter_highlights
from .._exposure.metering import meter
from .._exposure.relight import relight
from .._exposure.scene import METER_SIZE, read_scene
from .._exposure.upsample_exposure import upsample_exposure
from .._illumination.initial_illumination import initial_illumination
from .._illumination.refine_illumination import refine_illumination
from .._illumination.rtv_weights import rtv_weights
from .._runners.array import run
from .._runners.method import Denoising, History, Method, Solution
from .._shared.maps import stack_maps
from .._shared.parameters import check_flag
from .._shared.planes import Image
from .._types import Array, DataRange, Float32

# Removes texture at that size, and still follows the outline of a backlit figure.
ALPHA = 0.05


class Finish(NamedTuple):
    """What the default chooses beside its exposure."""

    grade: Grade
    # The map that darkens highlights, if any, and the small copy that it belongs to.
    dimming: Float32 | None
    small: Image


def auto_method(
    *,
    strength: float = STRENGTH,
    denoise: bool | Literal["auto"] = "auto",
    mask: ArrayLike | None = None,
    highlights: bool = False,
) -> Method:
    """Meter, smooth the light, choose an exposure from it, denoise, and relight."""
    strength = check_strength(strength)
    highlights = check_flag("highlights", highlights)
    if not (np.ndim(denoise) == 0 and denoise in ("auto", True, False)):
        raise ValueError(f'`denoise` must be "auto", True or False, not {denoise!r}.')
    skip_clean = denoise == "auto"

    def solve(small: Image, history: History, workers: int) -> Solution:
        scene = read_scene(small)
        metering = meter(scene)
        grade = history.steady(choose_grade(small.knowing(scene, metering)))
        light = smooth_light(small, history)
        exposure = choose_exposure(
            light, image=small.knowing(history.steady(metering)), strength=strength
        )
        dimming = None
        if highlights and any(recovery := history.steady(meter_highlights(scene))):
            dimming = find_dimming(light, recovery, strength)
        return Solution(exposure[np.newaxis], light, Finish(grade, dimming, small))

    def render(
        image: Image,
        exposure: Image,
        solution: Solution,
        denoise: bool,
        dtype: np.dtype[Any],
        workers: int,
    ) -> Array:
        grade, dimming, small = solution.choices
        taken, precision = image, image.precision(dtype)
        if denoise and shows_noise(exposure, noise := measure_noise(image), skip_clean):
            clean = denoise_shadows(
                image.knowing(noise), exposure,
                skip_clean=skip_clean, dtype=precision, workers=workers,
            )  # fmt: skip
            image = image.wrap(clean)
        if dimming is not None:
            guide = replace(taken, small=small)
            dimming = np.asarray(upsample_exposure(dimming, guide, workers=workers))
            image = image.wrap(darken(image, dimming, precision, workers))
        return relight(image, exposure, grade=grade, dtype=dtype, workers=workers)

    denoising = Denoising(
        lambda sample, _: measure_patches(read_sample(sample), sample.whole_shape),
        lambda exposure, noise: dark_share(exposure[0], noise, skip_clean),
    )
    return Method(
        solve, enlarge, render, denoising if denoise else None,
        max_size=METER_SIZE, meters=True, mask=mask,
    )  # fmt: skip


def smooth_light(small: Image, history: History) -> Float32:
    """Run LIME on the square root of the brightest channel, within any border."""
    # At this size, handing work to other threads costs more than it saves.
    box = find_picture(small)
    root = np.sqrt(initial_illumination(small, workers=1)[box])
    if history.light is not None:
        history = history._replace(light=np.sqrt(history.light[box]))
    smooth = refine_illumination(
        history.pull(root),
        rtv_weights(root, workers=1),
        alpha=ALPHA / (1 + history.weight),
        workers=1,
    )
    return extend(np.square(smooth), box, small.shape)


def enlarge(maps: Float32, image: Image, workers: int) -> Float32:
    """Bring the one map to full size."""
    return stack_maps([upsample_exposure(maps[0], image, workers=workers)])


def auto_enhance(
    image: ArrayLike,
    *,
    strength: float = STRENGTH,
    denoise: bool | Literal["auto"] = "auto",
    mask: ArrayLike | None = None,
    highlights: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Give a photograph the exposure that it should have had.

    Chooses the exposure from the picture, and lifts the shadows of backlit scenes
    without flattening what is already bright. It removes the noise, the JPEG blocks
    and the tinted fog that brightening would bring up. A night scene stays a night
    scene, and a well-exposed photograph is left alone. The call equals these steps::

        exposure = auto_illumination(image)
        clean = denoise_shadows(image, exposure)
        enhanced = relight(clean, exposure, grade=choose_grade(image))

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha, encoded for display as in sRGB.
        It may be a Dask array.
    strength : float, optional
        Multiplies the correction, in stops. From 0, which returns the input, to 2.
    denoise : "auto" or bool, optional
        ``"auto"`` denoises where the added noise would show, and so skips the work
        on clean pictures. True denoises wherever the picture is brightened.
    mask : (M, N) array_like of bool, optional
        True for the pixels to meter, such as a face. The whole picture is still
        enhanced. Transparent pixels, the masked ones of a masked array, and a flat
        border or caption strip never count.
    highlights : bool, optional
        Also darken over-exposed parts, as `recover_highlights` does.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    enhanced : ndarray
        The brighter image, of the same shape. A Dask array gives a lazy Dask array.

    See Also
    --------
    lime_enhance, pbs_enhance : The papers' methods, which brighten every picture.
    enhance_video : The same, steady over time.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import auto_enhance
    >>> dark = data.chelsea() // 6
    >>> print(f"{dark.mean() / 255:.1f} -> {auto_enhance(dark).mean():.1f}")
    0.1 -> 0.5
    """
    method = auto_method(
        strength=strength, denoise=denoise, mask=mask, highlights=highlights
    )
    return run(method, image, channel_axis, data_range, dtype, workers)


def auto_illumination(
    image: ArrayLike,
    *,
    strength: float = STRENGTH,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Estimate the underexposure that `auto_enhance` corrects.

    The light is smoothed as in LIME, but on its square root, so that edges count in
    the shadows too. The call equals these steps::

        root = initial_illumination(downsample_image(image, max_size=256)) ** 0.5
        light = refine_illumination(root, alpha=0.05) ** 2
        exposure = upsample_exposure(choose_exposure(light, image=image), image)

    A border, and pixels that are transparent or masked, are also kept out of the
    smoothing.

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha. It may be a Dask array.
    strength : float, optional
        As in `auto_enhance`.
    mask : (M, N) array_like of bool, optional
        True for the pixels to meter, as in `auto_enhance`.
    channel_axis : int or None, optional
        The axis of a 3-D image that holds its channels.
    data_range : float or (float, float), optional
        The value of white, or ``(black, white)``. By default black is 0, and white is
        255 for uint8, 65535 for uint16, else 1.
    dtype : dtype, optional
        The result's type. By default float64, or float32 for float32 input.
    workers : int, optional
        The number of threads. By default one for each available core.

    Returns
    -------
    exposure : (M, N) ndarray
        A map in (0, 1] for `relight`, which takes no gamma. It is 1 where nothing is
        to change. With `apply_illumination`, ``gamma=1`` comes nearest.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import auto_illumination
    >>> bool(auto_illumination(data.chelsea()).min() > 0.95)
    True
    >>> bool(auto_illumination(data.chelsea() // 6).max() < 0.3)
    True
    """
    method = auto_method(strength=strength, denoise=False, mask=mask)
    return run(method, image, channel_axis, data_range, dtype, workers, maps_only=True)
