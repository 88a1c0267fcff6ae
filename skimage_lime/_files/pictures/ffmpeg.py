"""The still pictures that only FFmpeg decodes, at their own depth."""

import re
from typing import Any, BinaryIO

import numpy as np

from ..._shared.extras import import_extra
from ..._types import Array
from .. import formats
from ..encoding import Encoding
from ..errors import FileError
from ..frame_planes import channels_of
from ..notes import note
from .icc import power_curve
from .picture import Page, Picture, unpremultiply, widen

# A name, a type and a length.
_EXR_ATTRIBUTE = re.compile(rb"[^\0]+\0[^\0]+\0(....)", re.S)


def read(file: BinaryIO, max_pixels: int) -> Picture:
    """Decode the picture. These formats hold linear light in their floats."""
    data = file.read()
    kind = formats.by_signature(data)
    assert isinstance(kind, formats.FFmpegPicture)
    av = import_extra("av", extra="cli", purpose=kind.name)
    decoder = av.CodecContext.create(kind.decoder, "r")
    decoder.thread_count = 1
    decoder.options = {"max_pixels": str(min(max_pixels, 2**31 - 1))}
    try:
        (frame,) = decoder.decode(av.Packet(data))
    except av.ArgumentError:  # FFmpeg does not say how large the picture is.
        raise FileError(
            f"Its header is damaged, or declares over {max_pixels:,} pixels. Raise "
            "`max_pixels` if there is memory for it."
        ) from None
    if kind.decoder == "exr" and _end_of_exr(data) > len(data):
        raise ValueError("it ends before its picture does")

    bits = frame.format.components[0].bits
    if "f16" in frame.format.name or "f32" in frame.format.name:
        # FFmpeg's conversions would clip floats.
        pixels = _stack(channels_of(frame, "f")).astype(np.float32)
        if len(frame.format.components) in (2, 4):
            pixels = unpremultiply(pixels)
        return Picture([Page(pixels, encoding=Encoding(power_curve(1), kept=False))])
    pixels = _stack(channels_of(frame.reformat(format=_planar(frame.format))))
    if 8 < bits < 16:
        return Picture([Page(widen(pixels, bits), bits=bits)])
    return Picture([Page(pixels)])


def _end_of_exr(data: bytes) -> int:
    """Find where the last block ends, since FFmpeg leaves missing blocks black."""
    is_tiled, is_multipart, at = data[5] & 0x02, data[5] & 0x10, 8
    if is_multipart:
        note("Only the first of its parts is kept.")
        return 0
    while attribute := _EXR_ATTRIBUTE.match(data, at):
        at = attribute.end() + int.from_bytes(attribute[1], "little")
    # A table of the blocks' starts follows, and ends where the first block starts.
    at, first, last = at + 1, len(data), 0
    while at + 8 <= first:
        start = int.from_bytes(data[at : at + 8], "little")
        at, first, last = at + 8, min(first, start), max(last, start)
    pixels = last + (20 if is_tiled else 8)
    return pixels + int.from_bytes(data[pixels - 4 : pixels], "little")


def _planar(layout: Any) -> str:
    """Name the planar format of the same depth, to which values are only copied."""
    bits, count = layout.components[0].bits, len(layout.components)
    name = {1: "gray", 3: "gbrp"}.get(count, "gbrap")
    return f"{name}{bits}le" if bits > 8 else name


def _stack(channels: list[Array]) -> Array:
    return np.dstack(channels) if len(channels) > 1 else channels[0].copy()
