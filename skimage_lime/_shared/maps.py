"""The rule for images, as it applies to illumination maps and weights."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._types import Array
from .images import as_array, as_image, lies_within
from .planes import Image

# The share of a map that is removed unless a method says otherwise: LIME's.
GAMMA = 0.8


def as_map(
    illumination: ArrayLike, name: str = "illumination", *, volumes: bool = False
) -> Image:
    """Check a single map."""
    if isinstance(illumination, Image):
        return illumination
    array = as_array(illumination, name)
    if array.ndim != 2 and not (volumes and array.ndim == 3):
        raise ValueError(
            f"`{name}` must be a 2-D {'or 3-D ' * volumes}map, not of shape "
            f"{array.shape}. initial_illumination makes one from an image. The map of "
            "a volume goes to rtv_weights, refine_illumination and apply_illumination."
        )
    return as_image(array, None, None, name=name, volumes=volumes)


def as_map_for(
    image: Image, illumination: ArrayLike, *, per_channel: bool = True
) -> Image:
    """Check the light on `image`: a number, a map, or a map for each channel."""
    if isinstance(illumination, Image):
        return illumination
    array, axis = as_array(illumination, "illumination"), image.channel_axis
    if array.ndim == 0:
        level = as_map(array.astype(np.float64).reshape(1, 1))
        return replace(
            level, channels=np.broadcast_to(level.channels, (1, *image.shape))
        )
    if array.shape == image.grid:
        return as_map(array, volumes=True)
    if per_channel and axis is not None and array.ndim == len(image.grid) + 1:
        num_maps, *grid = np.moveaxis(array, axis, 0).shape
        fits = num_maps in (1, image.num_colors, len(image.channels))
        if fits and tuple(grid) == image.grid:
            return as_image(
                array, axis, None, name="illumination", bands=image.bands, volumes=True
            )
    or_several = ", or one for each channel along `channel_axis`" if per_channel else ""
    raise ValueError(
        f"`illumination` has shape {array.shape}, but the image has {image.grid} "
        f"pixels. Pass a map of that shape{or_several}. upsample_illumination "
        "enlarges a smaller map."
    )


def check_fits(plane: Image, image: Image, name: str) -> None:
    """Refuse a map that is larger than its image."""
    if any(np.greater(plane.shape, image.whole_shape)):
        raise ValueError(
            f"`{name}` has shape {plane.shape}, which is larger than the image's "
            f"{image.shape}. Pass the small map first, and the large image after it."
        )


def as_weights(
    weights: ArrayLike, shape: tuple[int, ...], name: str = "weights"
) -> Array:
    """Check weights, and return one map of them for each axis, in their own type."""
    wanted = (len(shape), *shape)
    remedy = "That is one map for each axis, as rtv_weights makes."
    return np.broadcast_to(_as_strengths(weights, wanted, name, remedy), wanted)


def as_fidelity(fidelity: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Check a fidelity, which stays one number if it is one."""
    return _as_strengths(fidelity, shape, "fidelity", "That is one for each pixel.")


def _as_strengths(
    values: ArrayLike, shape: tuple[int, ...], name: str, remedy: str
) -> Array:
    array = np.asarray(as_array(values, name))
    if array.shape not in ((), shape):
        raise ValueError(
            f"`{name}` must be one number or have shape {shape}, not {array.shape}. "
            + remedy
        )
    usual = lies_within(array, float(np.finfo(np.float32).max))
    if not (usual or (array.min() >= 0 and np.isfinite(array.max()))):
        raise ValueError(
            f"`{name}` must be finite and not negative. Replace any NaN or infinity, "
            "and take absolute values or clip at 0."
        )
    return array


def map_dtype(source: Image, dtype: DTypeLike | None) -> np.dtype[Any]:
    """Choose the type of a map or of weights, which are always floats."""
    chosen = source.result_dtype(dtype)
    if chosen.kind != "f":
        raise ValueError(
            f"Maps and weights are floats, so `dtype` cannot be {chosen}. Pass a float "
            "type; skimage.util.img_as_ubyte converts a map for saving."
        )
    return chosen


def stack_maps(maps: Sequence[Array]) -> Array:
    """Return 2-D maps as one plain (K, M, N) array, without copying a single one."""
    return np.asarray(maps[0][np.newaxis] if len(maps) == 1 else np.stack(maps))


def lay_out_maps(maps: Array, image: Image, dtype: DTypeLike) -> Array:
    """Return (K, M, N) maps as one map, or along the image's channel axis."""
    laid_out = maps.reshape(image.grid) if len(maps) == 1 else image.lay_out(maps)
    return image.keep_mask(np.ascontiguousarray(laid_out, dtype))
