"""A decoded picture, in a form that no format owns."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..._types import Array
from ..encoding import Encoding


class Layout(NamedTuple):
    """The description that gives a TIFF file's pages their axes, and its other tags."""

    description: str
    tags: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Page:
    """One page of a document, or one frame of an animation.

    Attributes
    ----------
    pixels : (M, N) or (M, N, C) array
        Grey or RGB, with or without alpha, which is not premultiplied.
    bits : int or None
        The depth of a file whose 9 to 15 bits were widened to 16.
    orientation : int
        How the pixels lie, as in EXIF. `read_picture` makes it 1.
    duration : float or None
        How long a frame of an animation is shown, in milliseconds.
    icc_profile, exif, xmp, iptc : bytes or None
        The colour profile and the metadata. EXIF starts at its TIFF header.
    cicp : (int, int) or None
        The H.273 numbers of the primaries and the transfer curve, unless sRGB.
    encoding : Encoding or None
        What those say about light. `read_picture` fills it in.
    dpi : (float, float) or None
        The horizontal and the vertical resolution.
    scale : tuple or None
        The same as TIFF's exact fractions, and their unit, which may be any.
    no_data : float or None
        The value that marks a missing sample.
    unread : (M, N) bool array or None
        The pixels that a truncated file lacks.
    stack : hashable or None
        The same for pages that are slices of one channel of one stack.
    layout : Layout or None
        On the first page of a stack, its description.
    wraps : bool
        Whether the left and right edges meet, as in a 360-degree panorama.
    native : dict
        Metadata that only one format holds, under that format's name.
    """

    pixels: Array
    bits: int | None = None
    orientation: int = 1
    duration: float | None = None
    icc_profile: bytes | None = None
    exif: bytes | None = None
    xmp: bytes | None = None
    iptc: bytes | None = None
    cicp: tuple[int, int] | None = None
    encoding: Encoding | None = None
    dpi: tuple[float, float] | None = None
    scale: tuple[tuple[Any, Any], int] | None = None
    no_data: float | None = None
    unread: Array | None = None
    stack: Hashable | None = None
    layout: Layout | None = None
    wraps: bool = False
    native: dict[str, Any] = field(default_factory=dict)

    @property
    def num_pixels(self) -> int:
        """The number of rows times the number of columns."""
        return int(self.pixels.shape[0] * self.pixels.shape[1])

    @property
    def is_grey(self) -> bool:
        """Whether there is one colour channel."""
        return self.pixels.ndim == 2 or self.pixels.shape[2] < 3


@dataclass(frozen=True)
class Picture:
    """The pages of a file.

    An animation plays `num_plays` times, or for ever if that is 0. `lossy`
    tells whether the file had already traded exactness for size.
    """

    pages: list[Page]
    num_plays: int = 0
    lossy: bool = False

    @property
    def animated(self) -> bool:
        """Whether the pages are the frames of an animation."""
        return len(self.pages) > 1 and self.pages[0].duration is not None


def split_alpha(pixels: Array) -> tuple[Array, Array | None]:
    """Return views of the colours, and of alpha if there is one."""
    if pixels.ndim == 2 or pixels.shape[2] == 3:
        return pixels, None
    return pixels[..., :3] if pixels.shape[2] == 4 else pixels[..., 0], pixels[..., -1]


def opaque_value(pixels: Array) -> int:
    """Return the alpha that means opaque in an array of this type."""
    return 1 if pixels.dtype.kind == "f" else int(np.iinfo(pixels.dtype).max)


def widen(pixels: Array, bits: int) -> Array:
    """Scale samples of fewer bits than their type has, so that white is its largest."""
    levels = np.rint(np.linspace(0, opaque_value(pixels), 2**bits)).astype(pixels.dtype)
    return np.asarray(levels[pixels])


def unpremultiply(pixels: Array) -> Array:
    """Divide the colours by alpha."""
    is_float, white = pixels.dtype.kind == "f", opaque_value(pixels)
    alpha = pixels[..., -1:]
    colors = pixels[..., :-1] * float(white) / np.where(alpha > 0, alpha, white)
    straight = pixels.copy()
    straight[..., :-1] = colors if is_float else np.rint(np.minimum(colors, white))
    return straight


def unusual_cicp(primaries: int, transfer: int) -> tuple[int, int] | None:
    """Return the pair, unless viewers show it as they would an untagged picture."""
    bt709, unspecified, bt601, srgb = 1, 2, 6, 13
    usual = primaries in (bt709, unspecified)
    usual &= transfer in (bt709, unspecified, bt601, srgb)
    return None if usual else (primaries, transfer)
