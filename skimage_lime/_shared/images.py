"""The one rule for images: which shapes, types and values are accepted.

`as_image` checks an array and wraps it, without a copy, in an `Image`.
"""

import math
import sys
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._types import Array, DataRange
from .parameters import check_flag, check_number
from .planes import Image, channels_first

# Sharpening and resampling overshoot [0, 1] a little. Values further out mean
# that white is somewhere else.
OVERSHOOT = (-0.5, 1.5)
# Pillow modes whose numbers are not grey or RGB levels.
_INDIRECT_MODES = {"P", "PA", "CMYK", "YCbCr", "LAB", "HSV"}
_TAKE_VOLUMES = (
    "lime_enhance, lime_illumination, initial_illumination, rtv_weights, "
    "refine_illumination, smooth_weighted, apply_illumination and recompose_denoise"
)
_TAKE_BANDS = (
    "lime_enhance, lime_illumination, pbs_enhance, pbs_illumination, enhance, "
    "initial_illumination, refine_illumination, apply_illumination and "
    "recompose_denoise"
)


def is_lazy(array: object) -> bool:
    """Tell whether this is a Dask array, without importing Dask."""
    return _is_a(array, "dask.array", "Array")


def _is_a(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def as_image(
    image: ArrayLike,
    channel_axis: int | None,
    data_range: DataRange,
    *,
    name: str = "image",
    bands: bool = False,
    volumes: bool = False,
    clip: bool = True,
) -> Image:
    """Check an image's layout and values, unless a pipeline has done so.

    Without `clip`, values may lie any distance above white.
    """
    if isinstance(image, Image):
        return image
    array = as_array(image, name)
    source = describe(array, channel_axis, data_range, bands=bands, volumes=volumes)
    return check_values(source, name, OVERSHOOT if clip else (OVERSHOOT[0], math.inf))


def as_array(values: ArrayLike, name: str) -> Array:
    """Return an array of real numbers that is not empty. A masked one stays so."""
    if is_lazy(values):
        raise ValueError(
            f"`{name}` is a Dask array, and this function needs all of it at once. "
            "Call its .compute() first, or use auto_enhance or a pipeline with "
            "`max_size`, which stay lazy."
        )
    picture: Any = values
    if _is_a(picture, "PIL.Image", "Image") and picture.mode in _INDIRECT_MODES:
        values = picture.convert("RGBA" if picture.has_transparency_data else "RGB")
    array = values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)
    if array.dtype.kind not in "buif":
        remedy = (
            "Take its real part or its absolute value."
            if array.dtype.kind == "c"
            else "Pass an array; skimage.io.imread reads one from a file."
        )
        raise ValueError(
            f"`{name}` must hold real numbers, not {array.dtype}. {remedy}"
        )
    if array.size == 0:
        raise ValueError(
            f"`{name}` is empty, with shape {array.shape}. Pass at least one pixel."
        )
    return array


def describe(
    array: Array,
    channel_axis: int | None,
    data_range: DataRange,
    *,
    bands: bool = False,
    volumes: bool = False,
    check_size: Callable[[tuple[int, ...]], object] = lambda grid: None,
) -> Image:
    """Check an array's shape and type, without reading its values.

    `bands` is the user's keyword, and `volumes` tells whether the caller takes them.
    """
    bands = check_flag("bands", bands)
    axis = _find_channels(array.shape, channel_axis, bands, volumes)
    grid = tuple(size for k, size in enumerate(array.shape) if k != axis)
    check_size(grid)
    black, white = _find_range(array.dtype, data_range)
    image = Image(
        channels_first(np.asarray(array), axis), axis, white,
        black=black, bands=bands, depth=grid[0] if len(grid) == 3 else None,
    )  # fmt: skip
    if not isinstance(array, np.ma.MaskedArray):
        return image
    masked = channels_first(np.ma.getmaskarray(array), axis)
    return replace(image, metered=np.asarray(~masked.any(axis=0)), hidden=masked)


def check_values(
    image: Image, name: str, limits: tuple[float, float] = OVERSHOOT
) -> Image:
    """Refuse values that cannot belong to an image, and note any to be clipped."""
    values, black, white = image.channels, image.black, image.white
    whole_type = black == 0 and white >= 256**values.dtype.itemsize - 1
    if values.dtype.kind in "bu" and whole_type:
        return image
    if black == 0 and lies_within(values, white):
        return image
    # However high a sensor's black level is, its dead pixels read 0.
    lowest = min(black + limits[0] * (white - black), 0)
    highest = black + limits[1] * (white - black)
    if image.hidden is not None:  # Anything may lie under a mask, such as NaN.
        wild = image.hidden & ~(
            (values >= lowest) & (values <= highest) & np.isfinite(values)
        )
        if wild.any():
            values = np.where(wild, np.array(black).astype(values.dtype), values)
    low, high = float(values.min()), float(values.max())
    if not (np.isfinite(low) and np.isfinite(high)):
        raise ValueError(
            f"`{name}` contains NaN or infinity. Replace those values first, for "
            "example with np.nan_to_num(array, posinf=1, neginf=0)."
        )
    if low < lowest or high > highest:
        raise ValueError(
            f"`{name}` has values from {low:g} to {high:g}, but black is {black:g} and "
            f"white is {white:g}. Scale it to that range or, for an image, pass its "
            "own as `data_range`, such as data_range=255 or data_range=(-1, 1)."
        )
    return replace(image, channels=values, needs_clip=low < black or high > white)


def lies_within(values: Array, highest: float) -> bool:
    """Tell in one pass that float32 values lie from 0 to `highest`. False is "unsure".

    Read as integers, such floats keep their order, and NaN and all negative ones come
    after infinity.
    """
    if values.dtype != np.float32:
        return False
    top = values.view(np.uint32).max().view(np.float32)
    return bool(float(top) <= highest and not np.signbit(top))


def check_data_range(data_range: object) -> tuple[float, float]:
    """Return black and white, from a pair or from white alone."""
    if not (isinstance(data_range, tuple | list) or np.ndim(data_range)):  # type: ignore[arg-type]
        return 0.0, check_number("data_range", data_range, above=True)
    pair: Any = data_range
    finite = all(isinstance(end, Real) and math.isfinite(end) for end in pair)
    if len(pair) == 2 and finite and pair[0] < pair[1]:
        return float(pair[0]), float(pair[1])
    raise ValueError(
        "`data_range` must be the value of white, or two finite numbers (black, white) "
        f"in rising order, not {data_range!r}."
    )


def _find_channels(
    shape: tuple[int, ...], channel_axis: int | None, bands: bool, volumes: bool
) -> int | None:
    ndim = max(len(shape), 3)
    valid = isinstance(channel_axis, Integral) and not isinstance(channel_axis, bool)
    if channel_axis is not None and not (valid and -ndim <= channel_axis < ndim):
        raise ValueError(
            f"`channel_axis` must be None or an integer from {-ndim} to {ndim - 1}, "
            f"not {channel_axis!r}."
        )
    if len(shape) == 2:
        return None
    given = f"An array of shape {shape} with channel_axis={channel_axis}"
    num_axes = len(shape) - (channel_axis is not None)
    if num_axes not in (2, 3):
        raise ValueError(
            f"{given} is not an image. Pass rows and columns, with any channels along "
            "`channel_axis`. Loop over a stack of images."
        )
    if num_axes == 3 and not volumes:
        raise ValueError(
            f"{given} is a volume, and this function takes only pictures. Loop over "
            f"its slices, or correct `channel_axis`. {_TAKE_VOLUMES} take volumes."
        )
    if channel_axis is not None and shape[channel_axis] > 4 and not bands:
        raise ValueError(
            f"{given} has {shape[channel_axis]} channels, but a picture has 1 to 4: "
            "grey or RGB, with or without alpha. Correct `channel_axis` if they lie "
            f"elsewhere. If they are bands, {_TAKE_BANDS} take bands=True. If this is "
            f"a volume, {_TAKE_VOLUMES} take it with channel_axis=None."
        )
    return None if channel_axis is None else int(channel_axis) % ndim


def _find_range(dtype: np.dtype[Any], data_range: DataRange) -> tuple[float, float]:
    if data_range is not None:
        return check_data_range(data_range)
    if dtype.kind in "bf":
        return 0.0, 1.0
    if dtype.kind == "u" and dtype.itemsize <= 2:
        return 0.0, float(np.iinfo(dtype).max)
    raise ValueError(
        f"An array of {dtype} has no usual value for white. Pass that value as "
        "`data_range`, such as data_range=255, or convert to floats from 0 to 1."
    )
