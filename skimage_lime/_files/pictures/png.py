"""PNG, with the 16-bit colour that Pillow would cut to 8."""

import io
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType
from typing import BinaryIO

import numpy as np

from ..._shared.extras import import_extra
from ..._types import Array
from .. import formats
from ..encoding import Encoding, is_known_cicp
from ..errors import check_pixel_count
from ..notes import label_of, note, note_lost
from . import pillow
from .icc import power_curve
from .picture import Picture, split_alpha, unusual_cicp

_SIGNATURE_SIZE = 8
_HEADER_END = 33
_GREY = 0
_GAMMA_UNIT = 100_000
TEXT_CHUNKS = {b"tEXt", b"zTXt", b"iTXt"}
# Colour spaces and text, which are as true of the result as of the input.
_KEPT_CHUNKS = {b"gAMA", b"cHRM", b"sRGB", b"mDCV", *TEXT_CHUNKS}
# With those that a `Page` holds, and those that describe only the old pixels and file.
_KNOWN_CHUNKS = _KEPT_CHUNKS | {
    b"IHDR", b"PLTE", b"IDAT", b"IEND", b"tRNS", b"acTL", b"fcTL", b"fdAT", b"iCCP",
    b"cICP", b"eXIf", b"pHYs", b"sBIT", b"hIST", b"sPLT", b"bKGD", b"cLLI", b"tIME",
    b"iDOT",
}  # fmt: skip
_XMP_KEY = b"XML:com.adobe.xmp"
# Text that stands for EXIF or XMP, which are written from their corrected copies.
_METADATA_KEYS = (_XMP_KEY, b"Raw profile type", b"exif")


def read(file: BinaryIO, max_pixels: int) -> Picture:
    """Decode at the file's own depth."""
    width, height, bits, color_type = struct.unpack(">16xIIBB", file.read(26))
    check_pixel_count(width * height, max_pixels)
    codecs = _codecs() if bits == 16 and color_type != _GREY else None
    picture = pillow.read(file, max_pixels, formats.PNG)
    file.seek(0)
    data = file.read()
    pages = picture.pages
    if codecs and len(pages) > 1:
        note("The frames of an animated PNG are read with 8 of their 16 bits.")
    elif codecs:
        pages = [replace(pages[0], pixels=codecs.png_decode(data))]

    chunks = list(_chunks(data))
    found = dict(chunks)
    kept = [
        (name, bytes(content))
        for name, content in chunks
        if name in _KEPT_CHUNKS and not bytes(content).startswith(_METADATA_KEYS)
    ]
    note_lost(f"chunk {label_of(name)}" for name in found if name not in _KNOWN_CHUNKS)
    pages = [replace(page, native={formats.PNG.name: kept}) for page in pages]
    if b"cICP" in found:
        primaries, transfer, _, is_full_range = found[b"cICP"]
        cicp = unusual_cicp(primaries, transfer)
        pages = [replace(page, cicp=cicp) for page in pages]
        if is_known_cicp(primaries, transfer):
            # It outranks a profile, which stays only for viewers that know no better.
            pages = [replace(page, icc_profile=None) for page in pages]
            kept += [(name, bytes(data)) for name, data in chunks if name == b"iCCP"]
            if cicp is None:
                kept.append(_cicp_chunk(primaries, transfer))
        if not is_full_range:
            pages = [
                replace(page, pixels=_to_full_range(page.pixels)) for page in pages
            ]
    elif b"sRGB" not in found and (gamma := int.from_bytes(found.get(b"gAMA", b""))):
        encoding = Encoding(power_curve(_GAMMA_UNIT / gamma))
        pages = [replace(page, encoding=encoding) for page in pages]
    return replace(picture, pages=pages)


def write(picture: Picture, file: BinaryIO) -> None:
    """Encode 8 or 16 bits, with metadata."""
    page = picture.pages[0]
    own = list(page.native.get(formats.PNG.name, []))
    if page.encoding and not page.encoding.kept:
        own = [(name, content) for name, content in own if name in TEXT_CHUNKS]
    if page.cicp:
        own.append(_cicp_chunk(*page.cicp))
    if page.xmp:
        own.append((b"iTXt", _XMP_KEY + bytes(5) + page.xmp))

    by_pillow = io.BytesIO()
    if page.pixels.dtype == np.uint8 or page.pixels.ndim == 2:
        pillow.write(picture, by_pillow, formats.PNG)
        encoded = by_pillow.getbuffer()
    else:  # imagecodecs writes no metadata, so take that from a PNG of one pixel.
        encoded = memoryview(_codecs().png_encode(np.ascontiguousarray(page.pixels)))
        dot = replace(page, pixels=np.zeros((1, 1), np.uint8))
        pillow.write(Picture([dot]), by_pillow, formats.PNG)
        for name, content in _chunks(by_pillow.getvalue()):
            if name not in (b"IHDR", b"IDAT", b"IEND"):
                own.append((name, bytes(content)))
    file.write(encoded[:_HEADER_END])
    for name, content in own:
        checksum = zlib.crc32(name + content).to_bytes(4)
        file.write(len(content).to_bytes(4) + name + content + checksum)
    file.write(encoded[_HEADER_END:])


def _cicp_chunk(primaries: int, transfer: int) -> tuple[bytes, bytes]:
    rgb, full_range = 0, 1
    return b"cICP", bytes([primaries, transfer, rgb, full_range])


def _to_full_range(pixels: Array) -> Array:
    """Stretch the range of video, 16 to 235 in 8 bits. Alpha is always full."""
    full, top = pixels.copy(), int(np.iinfo(pixels.dtype).max)
    step = (top + 1) // 256
    levels = np.rint(np.interp(np.arange(top + 1), (16 * step, 235 * step), (0, top)))
    colors = split_alpha(full)[0]
    colors[...] = levels.astype(full.dtype)[colors]
    return full


def _codecs() -> ModuleType:
    return import_extra("imagecodecs", extra="cli", purpose="16-bit colour PNG")


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """Yield each chunk's name and content."""
    start, name = _SIGNATURE_SIZE, b""
    while name != b"IEND" and start + 12 <= len(data):
        size, name = struct.unpack_from(">I4s", data, start)
        whole = memoryview(data)[start : start + size + 12]
        yield name, whole[8:-4]
        start += len(whole)
