"""JPEG, with what cameras put after the picture, and files that end too soon."""

import contextlib
import io
import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from PIL import Image

from ..._types import Array
from .. import formats
from ..notes import label_of, note, note_lost
from . import pillow, xmp
from .opening import opened
from .picture import Page, Picture

_START, _END = b"\xff\xd8\xff", b"\xff\xd9"
_SCAN = 0xDA
# With Huffman tables, quantisation tables and the interval of restarts.
_BETWEEN_SCANS = (_SCAN, 0xC4, 0xDB, 0xDD)
# A file that ends this soon after a scan was cut within the next one's tables.
_MAX_TABLES = 1024
# Any marker but those within a scan.
_MARKER = re.compile(rb"\xff[^\0\xd0-\xd7\xff]")
_PADDING = b"\0\xff\r\n "
_FRAME_HEADERS = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
# Network cameras put a few lines of text between two frames.
_MAX_GAP = 512
# Room for the first three frames of a stream.
_STREAM_SAMPLE = 1 << 24
# libjpeg fills what it could not read with this grey.
_FILLER = 128
# Segments that are kept, that have notes of their own, or that only describe storage.
_KNOWN = (
    b"JFIF", b"JFXX", b"AVI1", b"Exif", b"ICC_PROFILE", b"MPF", b"Adobe", b"Photoshop",
    b"http://ns.adobe.com/x", b"urn:iso:std:iso:ts:21496",
)  # fmt: skip
# The same among Photoshop's resources: resolution, IPTC and its digest, thumbnails.
_KNOWN_RESOURCES = {0x03ED, 0x0404, 0x0425, 0x0409, 0x040C}
_RESOURCE_NAMES = {0x040A: "copyright flag", 0x040B: "URL"}
_LOST_PICTURE = (
    "The further picture in it, such as a second view or a depth map, is not kept."
)
# Shrunk to this size, a preview differs from its picture by fewer grey levels than so.
_GLANCE, _PREVIEW_TOLERANCE = (16, 16), 4


class _Outline(NamedTuple):
    """A picture's size as it is stored, its first scan, and its end if it has one."""

    size: bytes
    scan: int
    end: int | None


def is_stream(path: Path, *, named_as_picture: bool) -> bool:
    """Tell a video of one JPEG after another from a picture with attachments."""
    head = formats.read_head(path)
    if b"MPF\0" in head or (named_as_picture and b"Exif\0\0" in head):
        return False  # This also spares reading every photograph of a folder twice.
    with path.open("rb") as file:
        data = file.read(_STREAM_SAMPLE)
    first = last = _outline(data, 0)
    # Some phones append a second copy of a photograph.
    for _ in range(2 if named_as_picture else 1):
        start = data.find(_START, last.end, last.end + _MAX_GAP) if last.end else -1
        if start < 0 or (last := _outline(data, start)).size != first.size:
            return False
    return True


def read(file: BinaryIO, max_pixels: int) -> Picture:
    """Decode the picture, or as much of it as there is."""
    data = file.read()
    outline, picture = _outline(data, 0), None
    stop = _end_of_scans(data, outline.scan)
    if data.startswith(_END, stop):
        picture, stop = pillow.read(file, max_pixels, formats.JPEG), stop + len(_END)
    elif outline.end is not None:  # That marker may follow damage, or be chance.
        with contextlib.suppress(OSError):
            picture, stop = pillow.read(file, max_pixels, formats.JPEG), outline.end
    if picture is None:
        picture = pillow.read(io.BytesIO(data[:stop] + _END), max_pixels, formats.JPEG)
        picture = replace(picture, pages=[_mark_unread(picture.pages[0])])
        if len(data) - stop < _MAX_TABLES:
            stop = len(data)
    with opened(file, formats.JPEG, max_pixels) as image:
        note_lost(
            [*_foreign_segments(image), *_attachments(image, data[stop:], picture)]
        )
    return picture


def _outline(data: bytes, start: int) -> _Outline:
    """Step over the segments, any of which may hold a thumbnail, up to the scan."""
    size, at = b"", start + 2
    while (at := data.find(b"\xff", at)) >= 0 and at + 4 <= len(data):
        marker, length = struct.unpack_from(">xBH", data, at)
        if marker == _SCAN:
            end = data.find(_END, at)
            return _Outline(size, at, end + len(_END) if end >= 0 else None)
        if marker in _FRAME_HEADERS:
            size = data[at + 5 : at + 9]
        at += 1 if marker in (0x00, 0xFF) else 2 + length
    return _Outline(size, len(data), None)


def _end_of_scans(data: bytes, at: int) -> int:
    """Return the place of the first marker that leads to no further, whole header."""
    stop = at
    while at + 4 <= len(data):
        lead, marker, length = struct.unpack_from(">BBH", data, at)
        at += 2 + length
        if lead != 0xFF or marker not in _BETWEEN_SCANS or at > len(data):
            break
        if marker == _SCAN:
            following = _MARKER.search(data, at)
            stop = at = following.start() if following else len(data)
    return stop


def _foreign_segments(image: Any) -> Iterator[str]:
    """Name what the header holds that no `Page` does."""
    for name, content in image.applist:
        if name != "COM" and content.strip(b"\0") and not content.startswith(_KNOWN):
            yield f"{name} {label_of(content)}".strip()
    for number in image.info.get("photoshop", {}).keys() - _KNOWN_RESOURCES:
        yield f"Photoshop's {_RESOURCE_NAMES.get(number, 'settings')}"


def _attachments(image: Any, rest: bytes, picture: Picture) -> Iterator[str]:
    """Note the clips and pictures that follow the picture, and name any other data."""
    has_clip, has_gain_map = b"ftyp" in rest, xmp.has_gain_map(rest)
    if has_clip:
        note(xmp.LOST_CLIP)
    if has_gain_map:
        note(xmp.LOST_GAIN_MAP)
    num_strangers, at = 0, 0
    while (start := rest.find(_START, at)) >= 0 and not rest[at:start].strip(_PADDING):
        at = _outline(rest, start).end or len(rest)
        num_strangers += not _is_preview(rest[start:at], picture.pages[0].pixels)
    declared = sum(kind.startswith("Large Thumb") for kind in pillow.view_kinds(image))
    if num_strangers > declared + len(picture.pages) - 1 and not has_gain_map:
        note(_LOST_PICTURE)
    if rest[at:].strip(_PADDING) and not (has_clip or has_gain_map):
        yield "the data after the picture"


def _is_preview(data: bytes, pixels: Array) -> bool:
    """Tell a smaller copy of a picture, which few cameras declare as one."""
    height, width = pixels.shape[:2]
    try:
        with opened(io.BytesIO(data), formats.JPEG, height * width - 1) as other:
            other.draft(None, _GLANCE)
            theirs = np.asarray(other.convert("RGB").resize(_GLANCE), float)
    except (OSError, ValueError):
        return False
    step = 1 + min(height, width) // 256
    ours = Image.fromarray(pixels[::step, ::step]).convert("RGB").resize(_GLANCE)
    return bool(np.abs(theirs - ours).mean() < _PREVIEW_TOLERANCE)


def _mark_unread(page: Page) -> Page:
    # By luma alone, since the colour of what was read bleeds into the filler's edge.
    is_filler = np.asarray(Image.fromarray(page.pixels).convert("L")) == _FILLER
    unread = np.logical_and.accumulate(is_filler[::-1])[::-1]
    if unread.all():
        raise ValueError("it ends before its picture begins")
    if not unread.any():
        note("It ends early, and may be truncated. All that it holds was read.")
        return page
    note(
        f"It is truncated. The last {max(unread.mean(), 0.01):.0%} of the picture is "
        "missing, and was left grey."
    )
    return replace(page, unread=unread)
