"""Read a checked image as planes, and write planes back in its layout.

*Planes* are contiguous floats of shape (colors, rows, columns), with white at 1 and
no alpha. An `Image` yields them, and a `Canvas` restores the layout and the alpha.
Both work on bands of rows, so that no full-size temporary is needed.

A volume is held as one tall picture, with its slices end to end. So a step that works
pixel by pixel need not know of volumes, and the others reshape to the image's `grid`.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from .._compute.packed import pack_bytes, pack_floats, unpack, unpack_brightest
from .._compute.threads import for_bands
from .._types import Array, Bool

Fact = TypeVar("Fact")
ALL = slice(None)
_PACKERS: dict[np.dtype[Any], Callable[..., None]] = {
    np.dtype(np.uint8): pack_bytes,
    np.dtype(np.float32): pack_floats,
    np.dtype(np.float64): pack_floats,
}


@dataclass(frozen=True)
class Image:
    """A checked image, in its own type and memory.

    Attributes
    ----------
    channels : (C, M, N) array
        A view of the user's array, alpha included.
    channel_axis : int or None
        Where the user has the channels; None if the array has no such axis.
    white : float
        The value that stands for 1.
    needs_clip : bool
        Whether values may lie outside [black, white].
    corner : (int, int)
        For a tile of a larger image, the row and column where it starts.
    tile_of : (int, int) or None
        For a tile, the shape of that larger image.
    black : float
        The value that stands for 0.
    metered : (M, N) bool array or None
        The pixels that may be metered, if not all. `counted` adds transparency.
    hidden : (C, M, N) bool array or None
        The mask of the user's masked array, which results keep.
    small : Image or None
        The small copy of the whole picture, if that has been made.
    known : tuple
        What has been measured on the whole picture, such as its noise. A step takes
        that instead of measuring, so it gives a tile its part of the whole's result.
    bands : bool
        Whether every channel is a colour, however many there are.
    depth : int or None
        For a volume, the number of its slices.
    retouch : callable or None
        A last change, ``retouch(planes, rows)``, that `transform` makes to each band
        in place. The changed image is thus never stored, and nothing else sees it.
    """

    channels: Array
    channel_axis: int | None
    white: float
    needs_clip: bool = False
    corner: tuple[int, int] = (0, 0)
    tile_of: tuple[int, int] | None = None
    black: float = 0.0
    metered: Bool | None = None
    hidden: Bool | None = None
    small: "Image | None" = None
    known: tuple[object, ...] = ()
    bands: bool = False
    depth: int | None = None
    retouch: Callable[[Array, slice], None] | None = None

    @classmethod
    def of_planes(cls, planes: Array) -> "Image":
        """Wrap (C, M, N) floats that are known to lie in [0, 1]."""
        return cls(planes, 0, 1.0, bands=True)

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> Array:
        """Return the user's array. A pipeline can thus hand an `Image` to any step."""
        array = self.lay_out(self.channels)
        return array.astype(array.dtype if dtype is None else dtype, copy=bool(copy))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self.channels.shape[1], self.channels.shape[2]

    @property
    def grid(self) -> tuple[int, ...]:
        """The shape of the user's array without its channels: 2-D, or 3-D."""
        num_rows, num_cols = self.shape
        if self.depth is None:
            return num_rows, num_cols
        return self.depth, num_rows // self.depth, num_cols

    @property
    def whole_shape(self) -> tuple[int, int]:
        """The shape of the whole image, if this is a tile; else its own."""
        return self.tile_of or self.shape

    @property
    def num_colors(self) -> int:
        """One for grey and three for RGB, with or without alpha; or all the bands."""
        if self.bands:
            return len(self.channels)
        return 1 if len(self.channels) < 3 else 3

    def lay_out(self, channels: Array) -> Array:
        """Return (C, M, N) values in the user's layout: undo `channels_first`."""
        axis, array = self.channel_axis, channels.reshape(-1, *self.grid)
        return array[0] if axis is None else np.moveaxis(array, 0, axis)

    def knowing(self, *facts: object) -> "Image":
        """Return the image with these measurements of the whole picture."""
        return replace(self, known=(*facts, *self.known))

    def recall(self, kind: type[Fact]) -> Fact | None:
        """Return the latest measurement of this type, if there is one."""
        return next((fact for fact in self.known if isinstance(fact, kind)), None)

    def own_part(self, whole: Array) -> Array:
        """Return the part of full-size maps that lies under this image or tile."""
        (top, left), (num_rows, num_cols) = self.corner, self.shape
        return whole[..., top : top + num_rows, left : left + num_cols]

    def counted(self, rows: slice = ALL) -> Bool | None:
        """Tell which pixels of these rows are metered, or None if all of them are."""
        return self._and_opaque(
            None if self.metered is None else self.metered[rows], rows
        )

    def _and_opaque(self, counted: Bool | None, rows: slice) -> Bool | None:
        if len(self.channels) > self.num_colors:
            visible = self.channels[-1, rows] > 0
            counted = visible if counted is None else counted & visible
        return None if counted is None or counted.all() else counted

    def visible(self) -> Bool | None:
        """Tell which pixels are neither masked nor transparent, or None if all are."""
        unmasked = None if self.hidden is None else np.asarray(~self.hidden.any(axis=0))
        return self._and_opaque(unmasked, ALL)

    def blank_masked(self) -> "Image":
        """Return the image with black under its mask, which may hide single colours."""
        if self.hidden is None:
            return self
        black = np.array(self.black).astype(self.channels.dtype)
        return replace(self, channels=np.where(self.hidden, black, self.channels))

    def keep_mask(self, result: Array) -> Array:
        """Return a result, or a map, as a masked array if the user's image was one."""
        if self.hidden is None:
            return result
        masked, axis = self.hidden, self.channel_axis
        if result.ndim == len(self.grid) or axis is None:
            masked = np.reshape(masked.any(axis=0), self.grid)
        else:
            masked = self.lay_out(masked[: result.shape[axis]])
        return np.ma.masked_array(result, masked.copy())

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
        if (packed := self._packed_bytes(colors)) is not None:
            planes = np.empty(colors.shape, dtype)
            unpack(packed, *planes.reshape(3, -1))
            return planes
        return self._to_unit(colors, dtype)

    def read_brightest(self, rows: slice = ALL, dtype: DTypeLike = np.float32) -> Array:
        """Return a new array with each pixel's largest colour value."""
        colors = self.channels[: self.num_colors, rows]
        if (packed := self._packed_bytes(colors)) is not None:
            plane = np.empty(colors.shape[1:], dtype)
            unpack_brightest(packed, plane.ravel())
            return plane
        return self._to_unit(functools.reduce(np.maximum, colors), dtype)

    def view(self, rows: slice = ALL, dtype: DTypeLike = np.float32) -> Array:
        """Like `read`, but with no copy where none is needed. Never write to it."""
        colors = self.channels[: self.num_colors, rows]
        is_unit = (self.black, self.white) == (0, 1) and not self.needs_clip
        ready = is_unit and colors.dtype == dtype
        return colors if ready and colors.flags.carray else self.read(rows, dtype)

    def crop(self, rows: slice, cols: slice) -> "Image":
        """Return a view of part of the image."""
        return replace(
            self,
            channels=self.channels[:, rows, cols],
            metered=None if self.metered is None else self.metered[rows, cols],
            hidden=None if self.hidden is None else self.hidden[:, rows, cols],
        )

    def alpha(self) -> "Image":
        """Return the last channel as a grey image. Alpha has no black level."""
        white = self.white if self.white > 0 else 1.0
        return Image(self.channels[-1:], 0, white, self.needs_clip)

    def split(self, count: int) -> list["Image"]:
        """Return the image itself for a `count` of 1, or else each colour as grey."""
        return (
            [self] if count == 1 else [self.pick(slice(k, k + 1)) for k in range(count)]
        )

    def pick(self, colors: slice) -> "Image":
        """Return a view of some colours. A single map stands for any of them."""
        if self.num_colors == 1:
            return self
        return replace(
            self,
            channels=self.channels[colors],
            hidden=None if self.hidden is None else self.hidden[colors],
            small=self.small and self.small.pick(colors),
        )

    def wrap(self, result: Array) -> "Image":
        """Wrap a float result made from this image, which needs no checks."""
        return self._holding(channels_first(np.asarray(result), self.channel_axis))

    def with_planes(self, planes: Array, dtype: DTypeLike | None) -> "Image":
        """Wrap new colour planes in [0, 1], on their way to a result of this type."""
        if len(self.channels) > self.num_colors:
            alpha = self.alpha().read(ALL, self.precision(dtype))
            planes = np.concatenate([planes, alpha])
        return self._holding(planes)

    def _holding(self, results: Array) -> "Image":
        return replace(
            self, channels=results, black=0.0, white=1.0, needs_clip=False, retouch=None
        )

    def precision(self, dtype: DTypeLike | None) -> np.dtype[Any]:
        """Return the float type to work in, for a result of this type."""
        single = np.can_cast(self.result_dtype(dtype), np.float32)
        return np.dtype(np.float32 if single else np.float64)

    def _packed_bytes(self, colors: Array) -> Array | None:
        usual = colors.dtype == np.uint8 and (self.black, self.white) == (0, 255)
        return _as_packed(colors) if usual else None

    def _to_unit(self, values: Array, dtype: DTypeLike) -> Array:
        # One correctly rounded division gives the same floats from every type.
        exact = np.result_type(values.dtype, dtype)
        planes = values.astype(exact, order="C")
        if self.black:
            planes -= self.black
        if self.white - self.black != 1:
            planes /= self.white - self.black
        if self.needs_clip:
            np.clip(planes, 0, 1, out=planes)
        return planes.astype(dtype, copy=False)

    def restore(
        self, planes: Array, dtype: DTypeLike | None, workers: int = 1
    ) -> Array:
        """Return new colour planes in this image's layout. It may reuse them."""
        if self.channel_axis is None and planes.dtype == self.result_dtype(dtype):
            plane = np.ascontiguousarray(planes[0])
            for_bands(
                lambda rows: plane[rows].clip(0, 1, plane[rows]), self.shape, workers
            )
            return self.keep_mask(plane.reshape(self.grid))
        canvas = Canvas(self, dtype)
        for_bands(
            lambda rows: canvas.write(rows, planes[:, rows].copy()), self.shape, workers
        )
        return self.keep_mask(canvas.array)

    def transform(
        self,
        function: Callable[[Array, slice], Array],
        dtype: DTypeLike | None,
        workers: int,
        clip: bool = True,
    ) -> Array:
        """Return a new image made by ``function(planes, rows)``, band by band.

        The planes are float64 only where the result can hold that precision.
        The function may overwrite them.
        """
        canvas = Canvas(self, dtype, clip)

        def convert(rows: slice) -> None:
            planes = self.read(rows, canvas.precision)
            if self.retouch:
                self.retouch(planes, rows)
            canvas.write(rows, function(planes, rows))

        for_bands(convert, self.shape, workers)
        return self.keep_mask(canvas.array)

    def convert(self, dtype: DTypeLike | None, workers: int = 1) -> Array:
        """Return the image as it is, in a new array of a result's type."""
        return self.transform(lambda planes, rows: planes, dtype, workers)


class Canvas:
    """A new array like an image, to be filled with planes."""

    def __init__(self, like: Image, dtype: DTypeLike | None, clip: bool = True) -> None:
        self._like, self._clip = like, clip
        axis, shape = like.channel_axis, list(like.grid)
        # Channels between a volume's slices and its rows would keep those apart.
        stored = 0 if like.depth and axis == 1 else axis
        if stored is not None:
            shape.insert(stored, len(like.channels))
        memory = np.empty(shape, like.result_dtype(dtype))
        self._channels = channels_first(memory, stored)
        self.array: Array = memory if stored == axis else memory.swapaxes(0, 1)
        self.precision = like.precision(dtype)

    def write(self, rows: slice, planes: Array) -> None:
        """Store the colour planes of these rows, which it overwrites as it goes."""
        like = self._like
        self._store(planes, self._channels[: like.num_colors, rows])
        if len(like.channels) > like.num_colors:
            alpha = like.alpha().read(rows, np.float64)
            self._store(alpha, self._channels[-1:, rows])

    def _store(self, planes: Array, target: Array) -> None:
        pack = self._clip and _PACKERS.get(target.dtype)
        if pack and (packed := _as_packed(target, writeable=True)) is not None:
            red, green, blue = planes.reshape(3, -1)
            pack(red, green, blue, packed)
            return
        if self._clip:
            np.clip(planes, 0, 1, out=planes)
        if target.dtype.kind != "f":
            planes = planes.astype(np.result_type(planes, self.precision), copy=False)
            planes *= np.iinfo(target.dtype).max
            np.rint(planes, out=planes)
        for plane, channel in zip(planes, target, strict=True):
            channel[...] = plane


def _as_packed(colors: Array, *, writeable: bool = False) -> Array | None:
    """Return (3, M, N) colours as a flat view, if they lie packed."""
    if colors.ndim != 3 or len(colors) != 3:
        return None
    pixels = colors.transpose(1, 2, 0)
    if not pixels.flags.c_contiguous:
        return None
    packed = pixels.reshape(-1)
    packed.flags.writeable = writeable  # Or read-only input would compile again.
    return packed


def channels_first(array: Array, channel_axis: int | None) -> Array:
    """Return a (C, M, N) view. A volume is copied if its slices lie apart."""
    first = (
        array[np.newaxis]
        if channel_axis is None
        else np.moveaxis(array, channel_axis, 0)
    )
    return first if first.ndim == 3 else first.reshape(len(first), -1, first.shape[-1])
