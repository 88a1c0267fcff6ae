"""Develop camera RAW files, through rawpy."""

import contextlib
import io
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import tifffile

from ..._shared.extras import import_extra
from ..._types import Array
from .. import formats
from ..encoding import light_to_srgb, roll_off, srgb_to_light
from ..errors import FileError, check_pixel_count
from . import dng
from .opening import opened
from .picture import Page, Picture
from .sensor import mend_sensor
from .tiff import IPTC, XMP, read_pages, stored_bytes
from .tiff_exif import read_exif

_SRGB_CURVE = (2.4, 12.92)
# Cameras write their metadata within this many bytes of the start.
_METADATA_REACH = 1 << 20
_XMP_END = b"</x:xmpmeta>"
# EXIF's number for each of LibRaw's orientations.
_ORIENTATIONS = (1, 2, 4, 3, 5, 8, 6, 7)


def read(file: BinaryIO, max_pixels: int) -> Picture:
    """Develop to 16-bit sRGB, with the camera's white balance, exposure and crop."""
    rawpy = import_extra("rawpy", extra="cli", purpose="Camera RAW")
    tiff = dng.open_tiff(file)
    scan = tiff and dng.scanned_page(tiff)
    rendering = dng.read_rendering(tiff) if tiff else dng.Rendering()
    source = (tiff and dng.for_libraw(tiff, max_pixels)) or file
    source.seek(0)
    try:
        with rawpy.RawPy() as raw:
            raw.open_buffer(source)  # This parses the header, and decodes nothing.
            size = raw.sizes.height, raw.sizes.width
            check_pixel_count(size[0] * size[1], max_pixels)
            if scan is None or (scan.imagelength, scan.imagewidth) != size:
                page = _develop(raw, rendering)
                exif = read_exif(file, developed=True) or _preview_exif(raw, max_pixels)
                iptc = tiff and stored_bytes(tiff.pages.first, IPTC)
                page = replace(page, exif=exif, xmp=_find_xmp(file, tiff), iptc=iptc)
                return Picture([page], lossy=True)
    except rawpy.LibRawFileUnsupportedError:
        if scan is None:
            raise FileError(
                "This RAW file is damaged, or has a camera or a compression that "
                "LibRaw does not know. Upgrade rawpy, or export it as TIFF first."
            ) from None
    except rawpy.LibRawError as error:
        cause = error.args[0]
        raise ValueError(
            cause.decode() if isinstance(cause, bytes) else cause
        ) from None
    # A film scanner's file holds a finished picture, which LibRaw would wash out.
    check_pixel_count(scan.imagelength * scan.imagewidth, max_pixels)
    (page,) = read_pages([scan], file, max_pixels)
    return Picture([replace(page, exif=read_exif(file), xmp=_find_xmp(file, tiff))])


def _develop(raw: Any, rendering: dng.Rendering) -> Page:
    mend_sensor(raw, rendering.shading, rendering.origin)
    sizes = raw.sizes
    pixels = raw.postprocess(
        use_camera_wb=True,
        no_auto_bright=True,
        adjust_maximum_thr=0,
        gamma=_SRGB_CURVE,
        output_bps=16,
        user_flip=0,
    )
    cropped = pixels[rendering.rows, rendering.cols]
    # LibRaw stretches or turns the pictures of a few sensors, and the crop then fails.
    if cropped.size and pixels.shape[:2] == (sizes.height, sizes.width):
        pixels = cropped
    if rendering.gain != 1:
        pixels = _expose(pixels, rendering.gain)
    pixels = pixels[..., 0] if pixels.shape[2] == 1 else pixels
    return Page(pixels, orientation=_ORIENTATIONS[sizes.flip])


def _expose(pixels: Array, gain: float) -> Array:
    """Multiply the light. Highlights are compressed, where LibRaw would clip them."""
    light = roll_off(gain * srgb_to_light(np.linspace(0, 1, 65536)), gain)
    return np.asarray(np.rint(65535 * light_to_srgb(light)).astype(np.uint16)[pixels])


def _find_xmp(file: BinaryIO, tiff: tifffile.TiffFile | None) -> bytes | None:
    """Take its tag, or else the packet, which is made to be found in any format."""
    if tiff and (xmp := stored_bytes(tiff.pages.first, XMP)):
        return xmp
    file.seek(0)
    head = file.read(_METADATA_REACH)
    start, end = head.find(b"<x:xmpmeta"), head.find(_XMP_END)
    return head[start : end + len(_XMP_END)] if 0 <= start < end else None


def _preview_exif(raw: Any, max_pixels: int) -> bytes | None:
    """Look in the JPEG preview, where formats that are not TIFF keep their EXIF."""
    with contextlib.suppress(Exception):  # There may be none, or not a JPEG.
        data = io.BytesIO(raw.extract_thumb().data)
        with opened(data, formats.JPEG, max_pixels) as preview:
            return bytes(preview.info["exif"])
    return None
