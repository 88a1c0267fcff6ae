"""Turn a page into what the methods take, and their result into a page's pixels."""

from typing import Any

import numpy as np

from .._shared.images import as_image
from .._types import Array, DataRange
from .data_range import find_range, within_range
from .pictures.picture import Page, opaque_value, split_alpha
from .settings import FileOptions


class Prepared:
    """A page without its alpha, its missing values and its own encoding.

    Attributes
    ----------
    colors : (M, N) or (M, N, 3) array
        Encoded for display. Pixels that are transparent or missing are masked.
    data_range : (float, float) or None
        Black and white in `colors`. Alpha keeps the range of its type.
    encoding : Encoding or None
        The page's own, if `colors` had to be converted from it.
    """

    def __init__(self, page: Page, settings: FileOptions) -> None:
        self._page = page
        self._stored, self._alpha = split_alpha(page.pixels)
        self._missing = _find_missing(self._stored, page)
        colors = self._stored
        if self._missing is not None:
            colors = np.where(self._missing, colors.dtype.type(0), colors)
        colors = within_range(colors, settings)
        self.data_range: DataRange = find_range(colors.dtype, settings)

        self.encoding = page.encoding
        if page.encoding and page.encoding.kept and page.encoding.is_like_srgb:
            self.encoding = None
        if self.encoding is not None:
            if self.data_range or colors.dtype.kind == "f":
                colors = convert(colors, np.dtype(np.float32), self.data_range)
            self._before, self.data_range = colors, None
            colors = self.encoding.show(colors)
        self.colors = self._masked(colors)

    def working_dtype(self, dtype: np.dtype[Any]) -> np.dtype[Any]:
        """Return the type that `restore` needs, to give a result of this type."""
        return dtype if self.encoding is None else np.dtype(np.uint16)

    def restore(self, result: Array, dtype: np.dtype[Any]) -> Array:
        """Give a result the page's encoding, missing values and alpha."""
        result = np.asarray(result)
        if self.encoding is not None:
            result = self.encoding.store(result, self._before, dtype)
        if self._missing is not None:
            self._put_back_missing(result, self._missing)
        if self._alpha is None:
            return result
        alpha = self._alpha
        if alpha.dtype != dtype:
            opaque = opaque_value(alpha)
            alpha = convert(np.clip(alpha, 0, opaque), dtype, opaque)
        return np.dstack([result, alpha])

    def _masked(self, colors: Array) -> Array:
        hidden = np.zeros((), bool) if self._alpha is None else self._alpha <= 0
        if self._missing is not None:
            hidden = hidden | np.atleast_3d(self._missing).all(axis=2)
        if not hidden.any() or hidden.all():
            return colors
        mask = hidden if colors.ndim == 2 else np.dstack([hidden] * 3)
        return np.ma.masked_array(colors, mask)

    def _put_back_missing(self, result: Array, missing: Array) -> None:
        if result.dtype != self._stored.dtype:
            result[missing] = 0
            return
        if (no_data := self._page.no_data) is not None:
            # A pixel that has become white must not pass for a missing one.
            taken = result == no_data
            values = result[taken]
            if result.dtype.kind == "f":
                result[taken] = np.nextafter(values, np.full_like(values, 0.5))
            else:
                result[taken] = values - 1 if no_data > 0 else values + 1
        result[missing] = self._stored[missing]


def convert(pixels: Array, dtype: np.dtype[Any], data_range: DataRange = None) -> Array:
    """Scale an image to the range of another type."""
    return as_image(pixels, -1, data_range).convert(dtype)


def _find_missing(colors: Array, page: Page) -> Array | None:
    """Mark the values that are declared to be no data, or that could not be read."""
    if page.unread is not None:
        return np.dstack([page.unread] * 3) if colors.ndim == 3 else page.unread
    if page.no_data is None:
        return None
    with np.errstate(over="ignore"):  # The declared value may not fit the type.
        missing = colors == page.no_data
    return np.asarray(missing | np.isnan(colors))
