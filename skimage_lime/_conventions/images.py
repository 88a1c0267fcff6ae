"""The one rule for images in and out.

`as_image` checks an array and wraps it, without a copy. Everything else reads
it as *planes*: contiguous floats of shape (colors, rows, columns), with white
at 1 and no alpha. Results go back through a `Canvas`, which restores the
layout and the alpha. Both work on bands of rows, so that no full-size
temporary is needed.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._kernels.packed import pack, unpack, unpack_brightest
from .._threads import for_bands
from .._types import Array
from .parameters import check_number

ALL = slice(None)
# Sharpening and resampling overshoot [0, 1] a little. Values further out mean
# that white is somewhere else.
OVERSHOOT = (-0.5, 1.5)
# Pillow modes whose numbers are not grey or RGB levels.
_INDIRECT_MODES = {"P", "PA", "CMYK", "YCbCr", "LAB", "HSV"}


@dataclass(frozen=True)
class Image:
    """A checked image, in its own type and memory.

    Attributes
    ----------
    channels : (C, M, N) array
        A view of the user's array, alpha included.
    channel_axis : int or None
        Where the user has the channels; None for a 2-D array.
    white : float
        The value that stands for 1.
    needs_clip : bool
        Whether values may lie outside [0, white].
    corner : (int, int)
        For a tile of a larger image, the row and column where it starts.
    tile_of : (int, int) or None
        For a tile, the shape of that larger image.
    """

    channels: Array
    channel_axis: int | None
    white: float
    needs_clip: bool = False
    corner: tuple[int, int] = (0, 0)
    tile_of: tuple[int, int] | None = None

    @classmethod
    def of_planes(cls, planes: Array) -> "Image":
        """Wrap (C, M, N) floats that are known to lie in [0, 1]."""
        return cls(planes, 0, 1.0)

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> Array:
        """Return the user's array. A pipeline can thus hand an `Image` to any step."""
        axis = self.channel_axis
        array = (
            self.channels[0] if axis is None else np.moveaxis(self.channels, 0, axis)
        )
        return array.astype(array.dtype if dtype is None else dtype, copy=bool(copy))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self.channels.shape[1], self.channels.shape[2]

    @property
    def whole_shape(self) -> tuple[int, int]:
        """The shape of the whole image, if this is a tile; else its own."""
        return self.tile_of or self.shape

    @property
    def num_colors(self) -> int:
        """One for grey and three for RGB, with or without alpha."""
        return 1 if len(self.channels) < 3 else 3

    def result_dtype(self, dtype: DTypeLike | None = None) -> np.dtype[Any]:
        """Check the type asked for, or choose the float type as scikit-image does."""
        if dtype is None:
            own = self.channels.dtype
            single = own.kind == "f" and own.itemsize <= 4
            return np.dtype(np.float32 if single else np.float64)
        try:
            chosen = np.dtype(dtype)
        except TypeError:
            chosen = np.dtype(object)
        if chosen.kind == "f" or (chosen.kind in "ui" and chosen.itemsize <= 4):
            return chosen
        raise ValueError(
            "`dtype` must be a float type, or an integer type of at most 32 bits "
            f"such as np.uint8, not {dtype!r}."
        )

    def read(self, rows: slice = ALL, dtype: DTypeLike = np.float32) -> Array:
        """Return a new array with the colour planes of these rows."""
        colors = self.channels[: self.num_colors, rows]
        if self.white == 255 and (packed := _as_packed(colors)) is not None:
            planes = np.empty(colors.shape, dtype)
            unpack(packed, *planes.reshape(3, -1))
            return planes
        return self._to_unit(colors, dtype)

    def read_brightest(self, rows: slice = ALL, dtype: DTypeLike = np.float32) -> Array:
        """Return a new array with each pixel's largest colour value."""
        if self.num_colors == 1:
            return self._to_unit(self.channels[0, rows], dtype)
        red, green, blue = colors = self.channels[:3, rows]
        if self.white == 255 and (packed := _as_packed(colors)) is not None:
            plane = np.empty(red.shape, dtype)
            unpack_brightest(packed, plane.ravel())
            return plane
        return self._to_unit(np.maximum(np.maximum(red, green), blue), dtype)

    def view(self, dtype: DTypeLike = np.float32) -> Array:
        """Like `read`, but with no copy where none is needed. Never write to it."""
        colors = self.channels[: self.num_colors]
        ready = colors.dtype == dtype and self.white == 1 and not self.needs_clip
        return colors if ready and colors.flags.carray else self.read(ALL, dtype)

    def crop(self, rows: slice, cols: slice) -> "Image":
        """Return a view of part of the image."""
        return replace(self, channels=self.channels[:, rows, cols])

    def split(self, count: int) -> list["Image"]:
        """Return the image itself for a `count` of 1, or else each colour as grey."""
        if count == 1:
            return [self]
        return [replace(self, channels=self.channels[k : k + 1]) for k in range(count)]

    def wrap(self, result: Array) -> "Image":
        """Wrap a float result made from this image, which needs no checks."""
        channels = _channels_first(result, self.channel_axis)
        return replace(self, channels=channels, white=1.0, needs_clip=False)

    def precision(self, dtype: DTypeLike | None) -> np.dtype[Any]:
        """Return the float type to work in, for a result of this type."""
        single = np.can_cast(self.result_dtype(dtype), np.float32)
        return np.dtype(np.float32 if single else np.float64)

    def _to_unit(self, values: Array, dtype: DTypeLike) -> Array:
        # One correctly rounded division gives the same floats from every type.
        exact = np.result_type(values.dtype, dtype)
        planes = values.astype(exact, order="C")
        if self.white != 1:
            planes /= self.white
        if self.needs_clip:
            np.clip(planes, 0, 1, out=planes)
        return planes.astype(dtype, copy=False)

    def restore(
        self, planes: Array, dtype: DTypeLike | None, workers: int = 1
    ) -> Array:
        """Return colour planes as a new image with this one's layout and alpha."""
        canvas = Canvas(self, dtype)
        for_bands(
            lambda rows: canvas.write(rows, planes[:, rows].copy()), self.shape, workers
        )
        return canvas.array

    def transform(
        self,
        function: Callable[[Array, slice], Array],
        dtype: DTypeLike | None,
        workers: int,
    ) -> Array:
        """Return a new image made by ``function(planes, rows)``, band by band.

        The planes are float64 only where the result can hold that precision.
        The function may overwrite them.
        """
        canvas = Canvas(self, dtype)

        def convert(rows: slice) -> None:
            canvas.write(rows, function(self.read(rows, canvas.precision), rows))

        for_bands(convert, self.shape, workers)
        return canvas.array


class Canvas:
    """A new array like an image, to be filled with planes."""

    def __init__(self, like: Image, dtype: DTypeLike | None) -> None:
        self._like = like
        shape = list(like.shape)
        if like.channel_axis is not None:
            shape.insert(like.channel_axis, len(like.channels))
        self.array: Array = np.empty(shape, like.result_dtype(dtype))
        self._channels = _channels_first(self.array, like.channel_axis)
        self.precision = like.precision(dtype)

    def write(self, rows: slice, planes: Array) -> None:
        """Store the colour planes of these rows, which it overwrites as it goes."""
        like = self._like
        self._store(planes, self._channels[: like.num_colors, rows])
        if len(like.channels) > like.num_colors:
            alpha = like._to_unit(like.channels[-1:, rows], np.float64)
            self._store(alpha, self._channels[-1:, rows])

    def _store(self, planes: Array, target: Array) -> None:
        if (packed := _as_packed(target, writeable=True)) is not None:
            red, green, blue = planes.reshape(3, -1)
            pack(red, green, blue, packed)
            return
        np.clip(planes, 0, 1, out=planes)
        if target.dtype.kind != "f":
            planes = planes.astype(np.result_type(planes, self.precision), copy=False)
            planes *= np.iinfo(target.dtype).max
            np.rint(planes, out=planes)
        for plane, channel in zip(planes, target, strict=True):
            channel[...] = plane


def is_lazy(array: object) -> bool:
    """Tell whether this is a Dask array, without importing Dask."""
    return isinstance(array, getattr(sys.modules.get("dask.array"), "Array", ()))


def as_image(
    image: ArrayLike,
    channel_axis: int | None,
    data_range: float | None,
    *,
    name: str = "image",
) -> Image:
    """Check an image's layout and values, unless a pipeline has done so."""
    if isinstance(image, Image):
        return image
    return check_values(describe(as_array(image, name), channel_axis, data_range), name)


def as_array(values: ArrayLike, name: str) -> Array:
    """Return an array of real numbers that is not empty."""
    if is_lazy(values):
        raise ValueError(
            f"`{name}` is a Dask array, and this function needs all of it at once. "
            "Call its .compute() first, or use auto_enhance or a pipeline with "
            "`max_size`, which stay lazy."
        )
    if getattr(values, "mode", None) in _INDIRECT_MODES:
        picture: Any = values
        values = picture.convert("RGBA" if picture.has_transparency_data else "RGB")
    array = np.asarray(values)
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


def describe(array: Array, channel_axis: int | None, data_range: float | None) -> Image:
    """Check an array's shape and type, without reading its values."""
    axis = _find_channels(array.shape, channel_axis)
    return Image(
        _channels_first(array, axis), axis, _find_white(array.dtype, data_range)
    )


def check_values(
    image: Image, name: str, limits: tuple[float, float] = OVERSHOOT
) -> Image:
    """Refuse values that cannot belong to an image, and note any to be clipped."""
    values = image.channels
    if values.dtype.kind in "bu" and image.white >= 256**values.dtype.itemsize - 1:
        return image
    low, high = float(values.min()), float(values.max())
    if not (np.isfinite(low) and np.isfinite(high)):
        raise ValueError(
            f"`{name}` contains NaN or infinity. Replace those values first, for "
            "example with np.nan_to_num(array, posinf=1, neginf=0)."
        )
    if low < limits[0] * image.white or high > limits[1] * image.white:
        raise ValueError(
            f"`{name}` has values from {low:g} to {high:g}, but black is 0 and white "
            f"is {image.white:g}. Scale it to that range or, for an image, pass the "
            "value of white as `data_range`, such as data_range=255."
        )
    return replace(image, needs_clip=low < 0 or high > image.white)


def _find_channels(shape: tuple[int, ...], channel_axis: int | None) -> int | None:
    valid = isinstance(channel_axis, Integral) and not isinstance(channel_axis, bool)
    if channel_axis is not None and not (valid and -3 <= channel_axis < 3):
        raise ValueError(
            f"`channel_axis` must be None or an integer from -3 to 2, not "
            f"{channel_axis!r}."
        )
    if len(shape) == 2:
        return None
    if len(shape) == 3 and channel_axis is not None and shape[channel_axis] <= 4:
        return int(channel_axis) % 3
    raise ValueError(
        f"An array of shape {shape} with channel_axis={channel_axis} is not an image. "
        "Pass a 2-D array, or a 3-D array with 1 to 4 channels (grey or RGB, with or "
        "without alpha) along `channel_axis`. Loop over a stack of images."
    )


def _find_white(dtype: np.dtype[Any], data_range: float | None) -> float:
    if data_range is not None:
        return check_number("data_range", data_range, above=True)
    if dtype.kind in "bf":
        return 1.0
    if dtype.kind == "u" and dtype.itemsize <= 2:
        return float(np.iinfo(dtype).max)
    raise ValueError(
        f"An array of {dtype} has no usual value for white. Pass that value as "
        "`data_range`, such as data_range=255, or convert to floats from 0 to 1."
    )


def _as_packed(colors: Array, *, writeable: bool = False) -> Array | None:
    """Return the bytes of (3, M, N) colours as a flat view, if they lie packed."""
    if colors.dtype != np.uint8 or colors.ndim != 3 or len(colors) != 3:
        return None
    pixels = colors.transpose(1, 2, 0)
    if not pixels.flags.c_contiguous:
        return None
    packed = pixels.reshape(-1)
    packed.flags.writeable = writeable  # Or read-only input would compile again.
    return packed


def _channels_first(array: Array, channel_axis: int | None) -> Array:
    if channel_axis is None:
        return array[np.newaxis]
    return np.moveaxis(array, channel_axis, 0)
