"""Cut a picture down to what its output format holds, and say what is lost."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from PIL.ExifTags import Base

from .. import formats
from ..errors import FileError
from ..notes import note
from .exif import read_tag
from .picture import Page, Picture, opaque_value, split_alpha
from .png import TEXT_CHUNKS

# A JPEG segment holds 65533 bytes, with its label. Cameras pad EXIF to fill it exactly.
_JPEG_ROOM = {"exif": 65533 - 6, "xmp": 65533 - 29, "iptc": 65533 - 27}
_WITHOUT_RESOLUTION = (formats.WEBP, formats.AVIF, formats.HEIC, formats.GIF)
_LABELS = {
    "icc_profile": "colour profile",
    "exif": "EXIF",
    "xmp": "XMP",
    "iptc": "IPTC",
}


def fit_picture(picture: Picture, kind: formats.PictureFormat) -> Picture:
    """Drop the pages and the metadata that the format has no place for."""
    check_size(picture, kind)
    pages = picture.pages
    if len(pages) > 1 and not (picture.animated and kind.animation):
        if not kind.pages:
            note(
                f"Only the first of {len(pages)} pages or frames is kept in "
                f"{kind.name}. Write TIFF to keep them all."
            )
            pages = pages[:1]
        elif picture.animated:
            note(f"{kind.name} holds no animation, so the frames became pages.")
        pages = [replace(page, duration=None) for page in pages]
    if kind is formats.GIF:
        note("GIF holds 256 colours, and no partial transparency. PNG holds more.")
    fitted = replace(picture, pages=pages)
    pages = [_fit_colors(page, kind, animated=fitted.animated) for page in pages]
    return replace(picture, pages=[_fit_page(page, kind) for page in pages])


def check_size(picture: Picture, kind: formats.PictureFormat) -> None:
    """Refuse a picture that is too wide or too tall for a format."""
    if max(picture.pages[0].pixels.shape[:2]) > kind.max_side:
        raise FileError(
            f"{kind.name} holds at most {kind.max_side} pixels a side. "
            "Write PNG or TIFF."
        )


def result_dtype(
    page: Page, kind: formats.PictureFormat, *, animated: bool
) -> np.dtype[Any]:
    """Choose the page's own type, or the deepest one that can be written."""
    own = page.pixels.dtype
    bits = page.bits or 8 * own.itemsize
    limit = 8 if animated else kind.bits
    if bits > limit:
        note(f"Its {bits} bits became {limit} in {kind.name}. Write TIFF to keep them.")
    if page.no_data is not None and kind is formats.TIFF and own.itemsize <= 4:
        return own  # The value that marks missing data may fit no other type.
    if min(bits, limit) <= 8:
        return np.dtype(np.uint8)
    if own.kind == "f" and kind is formats.TIFF:
        return own
    if min(bits, limit) <= 16:
        return np.dtype(np.uint16)
    return np.dtype(np.float64)


def _fit_colors(page: Page, kind: formats.PictureFormat, *, animated: bool) -> Page:
    """Have the result made in sRGB, if the format cannot keep the page's encoding."""
    encoding = page.encoding
    if encoding is None:
        return page
    if page.icc_profile and not (page.cicp and encoding.is_hdr):
        is_recorded = _holds(kind, page, "icc_profile", len(page.icc_profile))
    else:
        is_recorded = kind is formats.PNG or (kind is formats.HEIC and bool(page.cicp))
    if encoding.is_like_srgb:
        if is_recorded or not page.cicp:
            return page
    else:
        # In 8 bits, linear light and HDR would show bands.
        loses_bits = page.pixels.itemsize > 1 and (animated or kind.bits == 8)
        if is_recorded and not loses_bits:
            return page
    done = "tone-mapped" if encoding.is_hdr else "converted"
    note(
        f"{kind.name} cannot hold its colour space, so it was {done} to sRGB. "
        "Write PNG to keep it."
    )
    encoding = replace(encoding, kept=False)
    return replace(page, encoding=encoding, icc_profile=None, cicp=None)


def _fit_page(page: Page, kind: formats.PictureFormat) -> Page:
    alpha = split_alpha(page.pixels)[1]
    if alpha is not None and not kind.alpha and alpha.min() < opaque_value(alpha):
        note(
            f"{kind.name} holds no transparency (alpha), so the background is white. "
            "Write PNG to keep it."
        )
    lost: dict[str, Any] = {}
    for name in _LABELS:
        value = getattr(page, name)
        if value and not _holds(kind, page, name, len(value)):
            lost[name] = None
    if lost:
        listed = " or ".join(_LABELS[name] for name in lost)
        better = "TIFF" if "iptc" in lost else "PNG"
        note(f"{kind.name} cannot hold its {listed}. Write {better} to lose nothing.")
    if kind in _WITHOUT_RESOLUTION and _has_own_resolution(page):
        note(f"{kind.name} does not keep its resolution (DPI). Write PNG for that.")
    for home, label in _own_metadata(page):
        if home is not kind:
            note(f"{kind.name} does not keep its {label}. Write {home.name} for that.")
    return replace(page, **lost)


def _has_own_resolution(page: Page) -> bool:
    """Tell whether it has one that is neither a mere default, nor kept in its EXIF."""
    if page.dpi is None or {round(value) for value in page.dpi} in ({1}, {72}, {96}):
        return False
    return read_tag(page.exif, Base.XResolution) is None


def _own_metadata(page: Page) -> Iterator[tuple[formats.Format, str]]:
    """Yield what a page has that only one format holds, after that format."""
    if page.native.get(formats.TIFF.name):
        yield formats.TIFF, "place on the map or no-data value"
    if page.layout:
        yield formats.TIFF, "axes or calibration"
    if page.native.get(formats.JPEG.name):
        yield formats.JPEG, "comment"
    if any(name in TEXT_CHUNKS for name, _ in page.native.get(formats.PNG.name, [])):
        yield formats.PNG, "text"


def _holds(kind: formats.PictureFormat, page: Page, name: str, size: int) -> bool:
    if name == "iptc" and kind not in (formats.JPEG, formats.TIFF):
        return False
    if name == "icc_profile":
        # These store grey as RGB, to which a grey profile does not apply.
        as_rgb = kind is formats.WEBP or (
            kind is formats.AVIF and page.pixels.ndim == 3
        )
        return kind.metadata and not (page.is_grey and as_rgb)
    return kind.metadata and (kind is not formats.JPEG or size <= _JPEG_ROOM[name])
