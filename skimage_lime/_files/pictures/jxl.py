"""Read JPEG XL through imagecodecs, which gives the pixels and nothing else.

So the size, the depth, the colour space and the speed of an animation are read here,
from the header that ISO/IEC 18181-1 defines.
"""

import contextlib
import io
import struct
from collections.abc import Iterator
from types import ModuleType
from typing import BinaryIO, NamedTuple

import numpy as np

from ..._shared.extras import import_extra
from ..._types import Array
from ..encoding import BT709, Encoding
from ..errors import FileError, check_pixel_count
from ..notes import label_of, note, note_lost
from . import jpeg
from .icc import power_curve
from .picture import Page, Picture, unusual_cicp, widen
from .xmp import turn_regions

_BARE = b"\xff\x0a"
# Four ways to store one number, each an offset and a count of bits to add to it.
_Ways = tuple[tuple[int, int], ...]
_SIDE = ((1, 9), (1, 13), (1, 18), (1, 30))
_ENUM = ((0, 0), (1, 0), (2, 4), (18, 6))
_COORDINATE = ((0, 19), (1 << 19, 19), (1 << 20, 20), (1 << 21, 21))
_RATIOS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))
_GREY, _XYB, _CUSTOM = 1, 2, 2
_P3, _DISPLAY_P3, _SRGB = 11, 12, 13
_KNOWN_BOXES = {b"JXL ", b"ftyp", b"jxlc", b"jxlp", b"jxll", b"jxli", b"Exif", b"xml "}
# imagecodecs does not tell how long each frame is shown.
_FRAME_DURATION = 100.0


class _Header(NamedTuple):
    num_pixels: int
    bits: int = 8
    animated: bool = False
    cicp: tuple[int, int] | None = None
    gamma: float | None = None
    orientation: int = 1
    # Lossy, with a profile. libjxl decodes it to linear light, with sRGB's primaries.
    is_converted: bool = False


def read(file: BinaryIO, max_pixels: int) -> Picture:
    """Decode at the file's own depth. libjxl turns the picture upright."""
    codecs = import_extra("imagecodecs", extra="cli", purpose="JPEG XL")
    data = file.read()
    boxes: dict[bytes, bytes] = {b"jxlc": data} if data.startswith(_BARE) else {}
    for name, content in () if boxes else _boxes(data):
        if name == b"brob":  # Another box, compressed.
            name, content = content[:4], bytes(codecs.brotli_decode(content[4:]))
        boxes.setdefault(name, content)
    header = _read_header(_Bits(boxes.get(b"jxlc") or boxes[b"jxlp"][4:]), max_pixels)
    if b"jbrd" in boxes:  # A repacked JPEG, which comes back with all its metadata.
        return jpeg.read(io.BytesIO(codecs.jpegxl_decode_jpeg(data)), max_pixels)

    note_lost(f"box {label_of(name)}" for name in boxes if name not in _KNOWN_BOXES)
    decoded, header = _decode(codecs, data, header)
    is_animation = header.animated and decoded[0].size >= header.num_pixels
    frames = decoded if is_animation else decoded[np.newaxis]
    check_pixel_count(header.num_pixels * len(frames), max_pixels)
    if frames[0].shape[0] * frames[0].shape[1] != header.num_pixels:
        raise FileError("It has layers or further channels. Export it as PNG first.")
    if is_animation:
        note("The times of its frames cannot be read, so it plays 10 in a second.")
    exif, xmp = boxes.get(b"Exif"), boxes.get(b"xml ")
    pages = [
        Page(
            pixels,
            bits=header.bits if 8 < header.bits < 16 else None,
            duration=_FRAME_DURATION if is_animation else None,
            exif=exif and exif[4 + int.from_bytes(exif[:4]) :],
            xmp=xmp and turn_regions(xmp, header.orientation),
            cicp=header.cicp,
            encoding=Encoding(power_curve(header.gamma), kept=False)
            if header.gamma
            else None,
        )
        for pixels in frames
    ]
    return Picture(pages, lossy=True)


def _decode(codecs: ModuleType, data: bytes, header: _Header) -> tuple[Array, _Header]:
    """Return samples that span their type, and a header that is true of them."""
    decoded = None
    if header.is_converted and header.bits <= 16:
        with contextlib.suppress(TypeError):  # Older versions lack the keywords.
            decoded = codecs.jpegxl_decode(data, primaries=BT709, transfer=_SRGB)
            header = header._replace(gamma=None)
    if decoded is None:
        decoded = codecs.jpegxl_decode(data)
        if header.is_converted and header.bits < 12:
            note(
                f"It was decoded as {header.bits}-bit linear light, which leaves few "
                "levels in its shadows. Upgrade imagecodecs, or export it as PNG first."
            )
    if header.is_converted:
        note("Its colour profile is not kept, and its colours were converted to sRGB.")
    if decoded.dtype.kind == "u" and header.bits < 8 * decoded.itemsize:
        decoded = widen(np.minimum(decoded, 2**header.bits - 1), header.bits)
    return decoded, header


def _boxes(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    start = 0
    while start + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, start)
        content = start + 8
        if length == 1:
            length, content = int.from_bytes(data[content : content + 8]), content + 8
        end = start + length if length >= 8 else len(data)
        yield name, data[content:end]
        start = end


class _Bits:
    """The start of a codestream, read from the lowest bit of each byte up."""

    def __init__(self, stream: bytes) -> None:
        self._rest = int.from_bytes(stream[len(_BARE) : 1024], "little")

    def take(self, count: int = 1) -> int:
        self._rest, value = divmod(self._rest, 1 << count)
        return value

    def number(self, ways: _Ways) -> int:
        offset, count = ways[self.take(2)]
        return offset + self.take(count)

    def size(self) -> int:
        """Return the number of pixels."""
        is_small = self.take()

        def side() -> int:
            return 8 * (1 + self.take(5)) if is_small else self.number(_SIDE)

        height = side()
        if not (ratio := self.take(3)):
            return height * side()
        across, down = _RATIOS[ratio - 1]
        return height * (height * across // down)

    def depth(self) -> int:
        """Return the bits of a sample."""
        if not self.take():
            return self.number(((8, 0), (10, 0), (12, 0), (1, 6)))
        self.number(((32, 0), (16, 0), (24, 0), (1, 6)))
        self.take(4)
        return 32  # A float.


def _read_header(bits: _Bits, max_pixels: int) -> _Header:
    header = _Header(bits.size())
    check_pixel_count(header.num_pixels, max_pixels)
    if bits.take():  # All else has its default.
        return header
    if bits.take():
        orientation = 1 + bits.take(3)
        header = header._replace(
            orientation=orientation, animated=_skip_extra_fields(bits)
        )
    header = header._replace(bits=bits.depth())
    bits.take()
    for _ in range(bits.number(((0, 0), (1, 0), (2, 4), (1, 12)))):
        if not bits.take():  # It is not the plain alpha channel.
            is_alpha = bits.number(_ENUM) == 0
            bits.depth()
            bits.number(((0, 0), (3, 0), (4, 0), (1, 3)))
            bits.take(8 * bits.number(((0, 0), (0, 4), (16, 5), (48, 10))))
            if not is_alpha or bits.take():
                raise FileError(
                    "It has channels other than colour and plain alpha. Export it as "
                    "PNG first."
                )
    return _read_colors(bits, header, is_xyb=bool(bits.take()))


def _skip_extra_fields(bits: _Bits) -> bool:
    """Pass the sizes and the timing. Tell if there is any timing."""
    if bits.take():
        bits.size()
    if bits.take():  # A preview.
        eighths = ((16, 0), (32, 0), (1, 5), (33, 9))
        side = eighths if bits.take() else ((1, 6), (65, 8), (321, 10), (1345, 12))
        bits.number(side)
        if not bits.take(3):
            bits.number(side)
    if animated := bool(bits.take()):
        bits.number(((100, 0), (1000, 0), (1, 10), (1, 30)))
        bits.number(((1, 0), (1001, 0), (1, 8), (1, 10)))
        bits.number(((0, 0), (0, 3), (0, 16), (0, 32)))
        bits.take()
    return animated


def _read_colors(bits: _Bits, header: _Header, *, is_xyb: bool) -> _Header:
    def choice(num_coordinates: int) -> int:
        value = bits.number(_ENUM)
        for _ in range(num_coordinates if value == _CUSTOM else 0):
            bits.number(_COORDINATE)
        return value

    if bits.take():
        return header
    has_profile, space = bits.take(), bits.number(_ENUM)
    if has_profile or space == _XYB:
        if is_xyb:
            return header._replace(gamma=1.0, is_converted=True)
        note("Its colour profile cannot be read, so its colours were taken as sRGB.")
        return header
    choice(2)
    primaries = BT709 if space == _GREY else choice(6)
    if primaries == _CUSTOM:
        note("Its own primary colours are not kept, and were taken as sRGB's.")
    if bits.take():
        return header._replace(gamma=1e7 / max(bits.take(24), 1))
    primaries = _DISPLAY_P3 if primaries == _P3 else primaries
    return header._replace(cicp=unusual_cicp(primaries, bits.number(_ENUM)))
