"""HEIC and HEIF, through pillow-heif."""

from types import ModuleType
from typing import Any, BinaryIO

import numpy as np
from PIL.ExifTags import Base

from ..._shared.extras import import_extra
from .. import formats
from ..errors import check_pixel_count
from ..notes import note, note_lost
from . import xmp
from .exif import MARKER, read_tag
from .opening import declared_pixels
from .picture import Page, Picture, unpremultiply, unusual_cicp, widen

# On x265's scale, this leaves a mean error below one grey level.
_DEFAULT_QUALITY = 80
_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}
_BT601_MATRIX = 6


def read(file: BinaryIO, max_pixels: int) -> Picture:
    """Decode every picture, the primary one first. libheif turns them upright."""
    head = file.read(formats.HEAD_SIZE)
    check_pixel_count(declared_pixels(head, formats.HEIC), max_pixels)
    file.seek(0)
    heif = _library().open_heif(file, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    images = sorted(heif, key=lambda image: not image.info["primary"])
    check_pixel_count(
        sum(image.size[0] * image.size[1] for image in images), max_pixels
    )
    return Picture([_read_page(image) for image in images], lossy=True)


def write(picture: Picture, file: BinaryIO, quality: int | None) -> None:
    """Encode 8 bits as 8, and 16 as 10, which is the most that phones show."""
    heif = _library().HeifFile()
    for page in picture.pages:
        pixels = page.pixels
        height, width, num_channels = np.atleast_3d(pixels).shape
        mode = _MODES[num_channels]
        if pixels.dtype == np.uint16:
            mode, pixels = f"{mode};16", pixels.astype("<u2", copy=False)
        image = heif.add_frombytes(mode, (width, height), pixels.tobytes())
        image.info.update(
            icc_profile=page.icc_profile,
            exif=page.exif and MARKER + page.exif,
            xmp=page.xmp,
            bit_depth=10,
        )
        if page.cicp:
            image.info.update(
                color_primaries=page.cicp[0],
                transfer_characteristics=page.cicp[1],
                matrix_coefficients=_BT601_MATRIX,
                full_range_flag=1,
            )
    # x265's default preset takes twice as long, to save a few percent.
    heif.save(file, quality=quality or _DEFAULT_QUALITY, enc_params={"preset": "fast"})


def _library() -> ModuleType:
    return import_extra("pillow_heif", extra="cli", purpose="HEIC")


def _read_page(image: Any) -> Page:
    # A copy: older versions of pillow-heif free the pixels along with the file.
    pixels, info = np.array(image), image.info
    bits = info["bit_depth"]
    if bits > 8:
        pixels = widen(pixels, bits)
    if image.premultiplied_alpha:
        pixels = unpremultiply(pixels)
    if info.get("depth_images"):
        note(xmp.LOST_DEPTH)
    if xmp.has_gain_map(" ".join(info.get("aux", ())).encode()):
        note(xmp.LOST_GAIN_MAP)
    cicp = None
    if color := info.get("nclx_profile"):
        cicp = unusual_cicp(color["color_primaries"], color["transfer_characteristics"])
    note_lost(f"block {block['type']}" for block in info.get("metadata", ()))
    # libheif has turned the pixels, by boxes of which EXIF's orientation is a copy.
    packet, orientation = info.get("xmp"), read_tag(info.get("exif"), Base.Orientation)
    return Page(
        pixels,
        bits=bits,
        icc_profile=info.get("icc_profile") or None,
        exif=info.get("exif"),
        xmp=packet and xmp.turn_regions(packet, orientation),
        cicp=cicp,
    )
