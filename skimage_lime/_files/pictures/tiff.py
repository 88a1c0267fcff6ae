"""Read TIFF through tifffile, and through Pillow for its unusual 8-bit kinds."""

import contextlib
import functools
import itertools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL import Image
from tifffile import EXTRASAMPLE, PHOTOMETRIC

from ..._shared.extras import import_extra
from ..._types import Array
from .. import formats
from ..errors import FileError, check_pixel_count
from ..notes import note, note_lost
from . import pillow
from .opening import allowing, opened
from .picture import Page, Picture, unpremultiply, widen
from .tiff_exif import read_exif
from .tiff_stacks import find_stacks, read_layout
from .xmp import turn_regions

_DIRECT = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.RGB)
_NUM_COLORS: dict[int, int] = {PHOTOMETRIC.RGB: 3, PHOTOMETRIC.SEPARATED: 4}
# The kinds of file in which tifffile visits every page as it opens them.
_READ_AHEAD = ("is_lsm", "is_ndpi", "is_scanimage")
XMP, IPTC = 700, 33723
_NO_DATA = 42113
_GEOTIFF_TAGS = (33550, 33922, 34264, 34735, 34736, 34737, _NO_DATA, 50844)
_FIRST_PRIVATE_TAG = 32768
# With the copyright, EXIF, the profile, GPS, Windows's titles and ImageJ's records.
_KNOWN_TAGS = {
    *(IPTC, *_GEOTIFF_TAGS, 33432, 34665, 34675, 34853, *range(40091, 40096)),
    *(50838, 50839),
}
_UNITS_PER_INCH: dict[int, float] = {
    tifffile.RESUNIT.INCH: 1.0,
    tifffile.RESUNIT.CENTIMETER: 2.54,
}


def read(file: BinaryIO, max_pixels: int) -> Picture:
    """Decode every page that is whole, but not previews and masks."""
    stored, loops = _follow_chain(open_plainly(file))
    tiff = stored[0].parent
    if not loops and any(getattr(tiff.pages.first, name) for name in _READ_AHEAD):
        file.seek(0)
        tiff = tifffile.TiffFile(file, _multifile=False)
        stored = [page.aspage() for page in tiff.pages]
    wanted = [page for page in stored if not (page.is_reduced or page.is_mask)]
    wanted = wanted or stored[:1]
    sizes = [page.imagedepth * page.imagelength * page.imagewidth for page in wanted]
    check_pixel_count(sum(sizes), max_pixels)
    whole = list(itertools.takewhile(is_whole, wanted))
    if not whole:
        raise ValueError("it ends before its first page does")
    is_complete = not loops and len(whole) == len(wanted) and _ends_properly(tiff)
    if not is_complete:
        note(
            f"It is truncated or damaged after page {len(whole)}. Any others are lost."
        )
    elif (tiff.imagej_metadata or {}).get("images", 1) > len(stored):
        raise FileError("This ImageJ stack lists only one page. Save it as OME-TIFF.")
    if any(page.is_mask for page in stored):
        note("Its separate transparency mask is not kept.")
    private = (tag for tag in whole[0].tags if tag.code >= _FIRST_PRIVATE_TAG)
    note_lost(f"tag {tag.name}" for tag in private if tag.code not in _KNOWN_TAGS)
    pages = read_pages(whole, file, max_pixels)
    stacks = {} if loops else find_stacks(tiff)
    pages = [
        replace(page, stack=stacks.get(own.offset))
        for page, own in zip(pages, whole, strict=True)
    ]
    layout = read_layout(tiff) if is_complete else None
    pages[0] = replace(pages[0], exif=read_exif(file), layout=layout)
    return Picture(pages)


def open_plainly(file: BinaryIO) -> tifffile.TiffFile:
    """Read no more than the first page's tags, and no other file of an OME set."""
    file.seek(0)
    flags: dict[str, Any] = dict.fromkeys(_READ_AHEAD, False)
    return tifffile.TiffFile(file, _multifile=False, **flags)


def _follow_chain(tiff: tifffile.TiffFile) -> tuple[list[tifffile.TiffPage], bool]:
    """List each page once, and tell whether the last leads back to an earlier one.

    tifffile would follow such a loop for ever, also to count pages or to find series.
    """
    pages = {tiff.pages.first.offset: tiff.pages.first}
    for page in itertools.islice(tiff.pages, 1, None):
        if page.offset in pages:
            return list(pages.values()), True
        pages[page.offset] = page.aspage()
    return list(pages.values()), False


def is_whole(page: tifffile.TiffPage) -> bool:
    """Tell whether all of a page's strips lie within its file."""
    strips = zip(page.dataoffsets, page.databytecounts, strict=False)
    return all(start + size <= page.parent.filehandle.size for start, size in strips)


def _ends_properly(tiff: tifffile.TiffFile) -> bool:
    """Notice the missing pages that tifffile would only log."""
    size = tiff.tiff.offsetsize
    tiff.filehandle.seek(tiff.pages.next_page_offset or 0)
    return tiff.filehandle.read(size) == bytes(size)


def read_pages(
    pages: list[tifffile.TiffPage], file: BinaryIO, max_pixels: int
) -> list[Page]:
    """Decode pages, each with what its own tags say."""
    with contextlib.ExitStack() as stack:

        @functools.cache  # Opened anew, Pillow would walk to each page from the first.
        def in_pillow() -> Image.Image:
            return stack.enter_context(opened(file, formats.TIFF, max_pixels))

        return [_read_page(page, in_pillow) for page in pages]


def _read_page(page: tifffile.TiffPage, in_pillow: Callable[[], Image.Image]) -> Page:
    bits = int(np.max(page.bitspersample))
    direct = page.photometric in _DIRECT
    has_codec = page.compression in tifffile.TIFF.DECOMPRESSORS
    orientation, profile = int(page.tags.valueof("Orientation", 1)), page.iccprofile
    xmp = page.tags.valueof(XMP)
    xmp = xmp if isinstance(xmp, bytes) else None
    if page.photometric == PHOTOMETRIC.SEPARATED and bits == 16:
        pixels, profile = _inks_to_srgb(_read_samples(page, bits), profile), None
    elif direct and (bits > 8 or (bits == 8 and has_codec)):
        pixels = _read_samples(page, bits)
    else:
        if bits > 8:
            note(f"Its {bits} bits are read as 8. Save it as RGB to keep them.")
        image = in_pillow()
        image.seek(page.index)
        image.info["icc_profile"] = profile  # Pillow may keep that of an earlier page.
        with allowing(image.width * image.height):
            pixels, profile = pillow.decode(image)
        # Pillow turns a TIFF upright as it decodes.
        xmp, orientation = xmp and turn_regions(xmp, orientation), 1

    dpi = scale = None
    fractions = page.tags.valueof("XResolution"), page.tags.valueof("YResolution")
    if all(
        isinstance(pair, tuple) and len(pair) == 2 and all(pair) for pair in fractions
    ):
        if page.resolutionunit in tifffile.RESUNIT.__members__.values():
            scale = fractions, int(page.resolutionunit)
        if factor := _UNITS_PER_INCH.get(page.resolutionunit):
            dpi = page.resolution[0] * factor, page.resolution[1] * factor
    geography = [
        (tag.code, tag.dtype, tag.count, _plain(tag.value), True)
        for tag in page.tags
        if tag.code in _GEOTIFF_TAGS
    ]
    no_data = None
    with contextlib.suppress(ValueError):
        no_data = float(page.tags.valueof(_NO_DATA, "").replace(",", "."))
    return Page(
        pixels,
        bits=bits if 8 < bits < 16 and pixels.dtype == np.uint16 else None,
        orientation=orientation,
        icc_profile=profile,
        xmp=xmp,
        iptc=stored_bytes(page, IPTC),
        dpi=pillow.valid_dpi(dpi),
        scale=scale,
        no_data=no_data,
        native={formats.TIFF.name: geography},
    )


def _plain(value: Any) -> Any:
    """Encode text, which tifffile otherwise writes only if it is ASCII."""
    return value.encode() if isinstance(value, str) else value


def stored_bytes(page: tifffile.TiffPage, code: int) -> bytes | None:
    """Return a tag's bytes, whatever type it claims to have."""
    if (tag := page.tags.get(code)) is None:
        return None
    page.parent.filehandle.seek(tag.valueoffset)
    return page.parent.filehandle.read(tag.valuebytecount)


def _read_samples(page: tifffile.TiffPage, bits: int) -> Array:
    """Decode grey, RGB or CMYK samples of any type."""
    num_colors = _NUM_COLORS.get(page.photometric, 1)
    if num_colors == 1 and page.samplesperpixel in (3, 4):  # As GDAL writes colour.
        note("Its first three bands were taken as red, green and blue.")
        num_colors = 3
    if page.samplesperpixel > num_colors + 1:
        raise FileError(
            f"It has {page.samplesperpixel} bands, so it is not a grey or RGB picture. "
            "Save one or three of the bands in a file of their own."
        )
    if page.imagedepth > 1 or page.dtype is None or page.dtype.kind == "c":
        raise FileError(
            f"Its {page.dtype} array of shape {page.shape} is not a grey or RGB "
            "picture. Save it with one such picture on each page."
        )
    try:
        samples = page.asarray(squeeze=False)
    except (ValueError, NotImplementedError, ImportError):
        import_extra("imagecodecs", extra="cli", purpose="This kind of TIFF")
        raise
    # The axes are (planes, depth, rows, columns, samples); one of the ends is 1.
    pixels = np.moveaxis(samples[:, 0], 0, -1).reshape(*samples.shape[2:4], -1)
    if pixels.dtype == np.uint16 and bits < 16:
        pixels = widen(pixels, bits)
    # Without the tag, tifffile reports white as 0, which no such file means.
    if (
        page.photometric == PHOTOMETRIC.MINISWHITE
        and "PhotometricInterpretation" in page.tags
    ):
        grey = pixels[..., :num_colors]
        grey[...] = 1 - grey if grey.dtype.kind == "f" else ~grey
    extra: Any = page.extrasamples[-1:] if pixels.shape[2] > num_colors else ()
    if extra == (EXTRASAMPLE.ASSOCALPHA,):
        pixels = unpremultiply(pixels)
    elif extra == (EXTRASAMPLE.UNSPECIFIED,):
        note("Its last channel is neither colour nor alpha, and was left out.")
        pixels = pixels[..., :num_colors]
    return pixels[..., 0] if pixels.shape[2] == 1 else pixels


def _inks_to_srgb(pixels: Array, profile: bytes | None) -> Array:
    """Convert 16-bit CMYK, which Pillow would cut to 8 bits, and keep any alpha."""
    note("It was converted from CMYK to sRGB.")
    inks, alpha = pixels[..., :4], pixels[..., 4:]
    if profile:
        codecs = import_extra("imagecodecs", extra="cli", purpose="16-bit CMYK")
        colors = codecs.cms_transform(
            np.ascontiguousarray(inks),
            profile,
            codecs.cms_profile("srgb"),
            colorspace="cmyk",
            outcolorspace="rgb",
        )
    else:
        paper = 65535 - inks
        colors = np.rint(paper[..., :3] * (paper[..., 3:] / 65535)).astype(np.uint16)
    return np.dstack([colors, alpha])
