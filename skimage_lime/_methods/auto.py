"""Enhancement with nothing to tune: its steps, in order."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._denoising.denoise_bm3d import check_amount
from .._denoising.denoise_shadows import dark_share, denoise_shadows, shows_noise
from .._denoising.noise.measure_noise import measure_noise, measure_patches
from .._denoising.noise.patches import read_sample
from .._exposure.balance_white import estimate_cast
from .._exposure.borders import extend, find_picture
from .._exposure.choose_exposure import STRENGTH, check_strength, choose_exposure
from .._exposure.choose_settings import check_settings, choose_settings
from .._exposure.grade import Grade, choose_grade
from .._exposure.highlights import darken, find_dimming, meter_highlights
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


class Cast(NamedTuple):
    """The colour of the light, as choices that a video can steady."""

    red: float
    green: float
    blue: float


class Finish(NamedTuple):
    """What the default chooses beside its exposure."""

    # The keywords of `relight`.
    grade: Grade
    cast: Array
    saturation: float
    # The map that darkens highlights, if any, and the small copy that it belongs to.
    dimming: Float32 | None
    small: Image


def auto_method(
    *,
    strength: float = STRENGTH,
    stops: float | None = None,
    shadows: float | None = None,
    white_balance: float | None = None,
    saturation: float | None = None,
    denoise: float | Literal["auto"] = "auto",
    mask: ArrayLike | None = None,
    highlights: bool = False,
) -> Method:
    """Choose the settings, smooth the light, expose it, denoise, and relight."""
    strength = check_strength(strength)
    given = check_settings(
        stops=stops, shadows=shadows, white_balance=white_balance, saturation=saturation
    )
    highlights = check_flag("highlights", highlights)
    amount, skip_clean = _check_denoise(denoise)

    def solve(small: Image, history: History, workers: int) -> Solution:
        scene = read_scene(small)
        small = small.knowing(scene)
        settings = history.steady(choose_settings(small))._replace(**given)
        grade = history.steady(choose_grade(small))
        cast = history.steady(Cast(*estimate_cast(small)))
        light = smooth_light(small)
        exposure = choose_exposure(
            light, image=small,
            strength=strength, stops=settings.stops, shadows=settings.shadows,
        )  # fmt: skip
        exposure = history.pull(exposure)
        dimming = None
        if highlights and any(recovery := history.steady(meter_highlights(scene))):
            dimming = find_dimming(light, recovery, strength)
        finish = Finish(
            grade, np.power(cast, min(strength * settings.white_balance, 1)),
            settings.saturation**strength, dimming, small,
        )  # fmt: skip
        return Solution(exposure[np.newaxis], finish)

    def render(
        image: Image,
        exposure: Image,
        solution: Solution,
        denoise: bool,
        dtype: np.dtype[Any],
        workers: int,
    ) -> Array:
        grade, cast, saturation, dimming, small = solution.choices
        # The noise is that of all that is visible, whichever part is metered.
        taken = image = replace(image, metered=image.visible())
        precision = image.precision(dtype)
        if denoise and shows_noise(exposure, noise := measure_noise(image), skip_clean):
            clean = denoise_shadows(
                image.knowing(noise), exposure,
                amount=amount, skip_clean=skip_clean, dtype=precision, workers=workers,
            )  # fmt: skip
            image = image.wrap(clean)
        if dimming is not None:
            guide = replace(taken, small=small)
            dimming = np.asarray(upsample_exposure(dimming, guide, workers=workers))
            image = image.wrap(darken(image, dimming, precision, workers))
        return relight(
            image, exposure,
            grade=grade, cast=cast, saturation=saturation, dtype=dtype, workers=workers,
        )  # fmt: skip

    denoising = Denoising(
        lambda sample, _: measure_patches(read_sample(sample), sample.whole_shape),
        lambda exposure, noise: dark_share(exposure[0], noise, skip_clean),
        amount,
    )
    return Method(
        solve, enlarge, render, denoising if amount else None,
        max_size=METER_SIZE, mask=mask,
    )  # fmt: skip


def _check_denoise(denoise: object) -> tuple[float, bool]:
    """Return the multiple of the noise to remove, and whether to skip clean places."""
    if isinstance(denoise, str):
        if denoise == "auto":
            return 1.0, True
        raise ValueError(
            '`denoise` must be "auto", True, False or a number from 0 to 2, not '
            f"{denoise!r}."
        )
    amount = bool(denoise) if isinstance(denoise, np.bool_) else denoise
    return check_amount("denoise", amount), False


def smooth_light(small: Image) -> Float32:
    """Run LIME on the square root of the brightest channel, within any border."""
    # At this size, handing work to other threads costs more than it saves.
    box = find_picture(small)
    root = np.sqrt(initial_illumination(small, workers=1)[box])
    weights = rtv_weights(root, workers=1)
    smooth = refine_illumination(root, weights, alpha=ALPHA, workers=1)
    return extend(np.square(smooth), box, small.shape)


def enlarge(maps: Float32, image: Image, workers: int) -> Float32:
    """Bring the one map to full size."""
    return stack_maps([upsample_exposure(maps[0], image, workers=workers)])


def auto_enhance(
    image: ArrayLike,
    *,
    strength: float = STRENGTH,
    stops: float | None = None,
    shadows: float | None = None,
    white_balance: float | None = None,
    saturation: float | None = None,
    denoise: float | Literal["auto"] = "auto",
    mask: ArrayLike | None = None,
    highlights: bool = False,
    channel_axis: int | None = -1,
    data_range: DataRange = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Array:
    """Give a photograph the exposure that it should have had.

    Chooses the exposure from the picture, and lifts the shadows of backlit scenes
    without flattening what is already bright. It removes the noise, the JPEG blocks and
    the fog that brightening would bring up, and part of a colour cast. A night scene
    stays a night scene, and a well-exposed photograph is left alone. Where you disagree
    with it, give any of the four settings yourself. The call equals these steps::

        stops, shadows, white_balance, saturation = choose_settings(image, mask=mask)
        exposure = auto_illumination(image, stops=stops, shadows=shadows, mask=mask)
        clean = denoise_shadows(image, exposure)
        if highlights:
            clean = recover_highlights(clean, reference=image, mask=mask)
        enhanced = relight(
            clean,
            exposure,
            grade=choose_grade(image, mask=mask),
            cast=estimate_cast(image, mask=mask) ** white_balance,
            saturation=saturation,
        )

    Parameters
    ----------
    image : (M, N[, C]) array_like
        A grey or RGB image, with or without alpha, encoded for display as in sRGB.
        It may be a Dask array.
    strength : float, optional
        Scales the whole correction, chosen or given. From 0, which returns the input,
        to 2, which doubles it in stops.
    stops : float, optional
        The exposure that everything gets, from 0 to 10. Each stop doubles the light.
        By default this and the next three are those of `choose_settings`. Giving one
        does not change the others.
    shadows : float, optional
        How far the places that are still dark are lifted, from 0 to 1.
    white_balance : float, optional
        The share of the colour cast that is removed, from 0 to 1.
    saturation : float, optional
        Multiplies each colour's distance from grey, from 0 to 2.
    denoise : "auto", bool or float, optional
        ``"auto"`` denoises where the added noise would show, and so skips the work
        on clean pictures. True denoises wherever the picture is brightened. A number
        from 0 to 2 does that for this multiple of the measured noise: less than 1 keeps
        some grain, and more gives a smoother picture.
    mask : (M, N) array_like of bool, optional
        True for the pixels to meter, such as a face. The whole picture is still
        enhanced, but better-lit places get fewer stops. Transparent pixels, the masked
        ones of a masked array, and a flat border or caption strip never count.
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
    choose_settings : What it would choose.
    lime_enhance, pbs_enhance : The papers' methods, which brighten every picture.
    enhance_video : The same, steady over time.

    Examples
    --------
    >>> from skimage import data
    >>> from skimage_lime import auto_enhance
    >>> dark = data.chelsea() // 6
    >>> print(f"{dark.mean() / 255:.1f} -> {auto_enhance(dark).mean():.1f}")
    0.1 -> 0.5

    A number is obeyed, even where the picture seems to need nothing:

    >>> cat = data.chelsea()
    >>> print(f"{auto_enhance(cat).mean():.2f} {auto_enhance(cat, stops=1).mean():.2f}")
    0.45 0.61
    """
    method = auto_method(
        strength=strength, stops=stops, shadows=shadows, white_balance=white_balance,
        saturation=saturation, denoise=denoise, mask=mask, highlights=highlights,
    )  # fmt: skip
    return run(method, image, channel_axis, data_range, dtype, workers)


def auto_illumination(
    image: ArrayLike,
    *,
    strength: float = STRENGTH,
    stops: float | None = None,
    shadows: float | None = None,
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
    strength, stops, shadows : float, optional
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
    method = auto_method(
        strength=strength, stops=stops, shadows=shadows, denoise=False, mask=mask
    )
    return run(method, image, channel_axis, data_range, dtype, workers, maps_only=True)
