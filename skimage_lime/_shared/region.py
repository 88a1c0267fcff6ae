"""The user's `mask`: the region of an image that is to be metered."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._types import Bool
from .planes import Image


def check_mask(mask: Any, shape: tuple[int, int]) -> None:
    """Refuse an array of the wrong kind or shape, without reading it."""
    if mask.dtype.kind not in "biuf" or mask.shape != shape:
        raise ValueError(
            f"`mask` must be a boolean array of the image's {shape} pixels, not "
            f"{mask.dtype} of shape {mask.shape}. Make it True where pixels count."
        )


def check_selection(selects_any: bool) -> None:
    """Refuse an empty mask."""
    if not selects_any:
        raise ValueError(
            "`mask` is False everywhere. Make it True where pixels count, or leave it "
            "out to meter the whole picture."
        )


def with_mask(source: Image, mask: ArrayLike | None) -> Image:
    """Check the user's mask, and return the image with only that region metered."""
    if mask is None:
        return source
    region = np.asarray(mask)
    check_mask(region, source.shape)
    check_selection(bool(region.any()))
    return narrow(source, region.astype(bool, copy=False))


def narrow(source: Image, region: Bool) -> Image:
    """Return the image with nothing metered outside a region."""
    return replace(
        source, metered=region if source.metered is None else region & source.metered
    )
