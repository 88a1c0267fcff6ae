"""Read any picture, upright and at its full depth."""

import importlib
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from .. import formats
from ..encoding import Encoding
from ..errors import DAMAGED, FileError, unreadable
from ..orientation import is_sideways, upright
from . import pillow
from .exif import upright_exif
from .icc import profile_encoding
from .picture import Page, Picture
from .xmp import correct_xmp, is_full_circle, turn_regions

# By name, so that a file loads no library but its own. Pillow reads the rest.
_READERS: dict[formats.Format, tuple[str, str]] = {
    formats.AVIF: ("avif", "read"),
    formats.HEIC: ("heif", "read"),
    formats.JPEG: ("jpeg", "read"),
    formats.JPEG_2000: ("deep", "read_jpeg_2000"),
    formats.JPEG_XL: ("jxl", "read"),
    formats.NETPBM: ("deep", "read_netpbm"),
    formats.PNG: ("png", "read"),
    formats.RAW: ("raw", "read"),
    formats.TIFF: ("tiff", "read"),
    **dict.fromkeys(formats.FFMPEG_PICTURES, ("ffmpeg", "read")),
}


def read_picture(path: Path, kind: formats.Format, max_pixels: int) -> Picture:
    """Decode a file, unless its pages together have more than `max_pixels`."""
    # Readers get an open file, since some libraries give names a meaning.
    with path.open("rb") as file:
        try:
            picture = _decode(file, kind, max_pixels)
        except (FileError, ImportError, MemoryError):
            raise
        except Exception as error:  # Decoders raise every kind of error on damage.
            raise unreadable(kind.name, error) from error
    if not picture.pages:
        raise FileError(f"It holds no picture, and may be damaged. {DAMAGED}")
    return replace(picture, pages=[_settle(page) for page in picture.pages])


def _decode(file: BinaryIO, kind: formats.Format, max_pixels: int) -> Picture:
    if kind not in _READERS:
        return pillow.read(file, max_pixels, kind)
    module, function = _READERS[kind]
    read = getattr(importlib.import_module(f"{__package__}.{module}"), function)
    picture: Picture = read(file, max_pixels)
    return picture


def _settle(page: Page) -> Page:
    """Stand a page upright, with metadata that says so, and find its encoding."""
    if not page.pixels.size:
        raise FileError("It has no pixels, and may be damaged.")
    dpi, scale, unread = page.dpi, page.scale, page.unread
    if is_sideways(page.orientation):
        dpi = dpi and dpi[::-1]
        scale = scale and (scale[0][::-1], scale[1])
    pixels = upright(page.pixels, page.orientation)
    return replace(
        page,
        pixels=pixels,
        unread=None if unread is None else upright(unread, page.orientation),
        orientation=1,
        dpi=dpi,
        scale=scale,
        exif=page.exif and upright_exif(page.exif),
        xmp=page.xmp and turn_regions(correct_xmp(page.xmp), page.orientation),
        encoding=_find_encoding(page),
        wraps=is_full_circle(page.xmp or b"", pixels.shape),
    )


def _find_encoding(page: Page) -> Encoding | None:
    """Believe HDR's numbers first, since a profile beside them is a stand-in."""
    declared = page.cicp and Encoding.of_cicp(*page.cicp)
    if page.icc_profile and not (declared and declared.is_hdr):
        return profile_encoding(page.icc_profile)
    return declared or page.encoding
