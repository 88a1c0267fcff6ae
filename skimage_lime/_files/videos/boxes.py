"""Read from a container's outline the few facts that PyAV does not pass on."""

import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from .. import formats

_MATROSKA_SEGMENT, _MATROSKA_CLUSTER = 0x18538067, 0x1F43B675
# The description of the video track comes early in the index.
_INDEX_START = 1 << 20
_STRUCTURE = {
    b"ftyp", b"styp", b"moov", b"mdat", b"moof", b"mfra", b"sidx", b"free", b"skip",
    b"wide", b"pnot",
}  # fmt: skip
_XMP_UUID = bytes.fromhex("be7acfcb97a942e89c71999491e3afac")


def is_truncated(path: Path, kind: formats.VideoFormat) -> bool:
    """Tell whether the file is shorter than its container says, if it says."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if kind in (formats.MP4, formats.MOV):
            # Some cameras append data of their own, which is no box.
            media = (b"mdat", b"moov", b"moof")
            return any(end > size for name, _, end in _boxes(file) if name in media)
        if kind in (formats.MKV, formats.WEBM):
            return _walk_elements(file, size)[1] > size
        if kind is formats.AVI:
            length = int.from_bytes(file.read(8)[4:], "little")
            return length != 0xFFFFFFFF and length + 8 > size
    return False


def has_gap(path: Path, kind: formats.VideoFormat) -> bool:
    """Tell whether a Matroska file has damage that FFmpeg skips without an error."""
    if kind not in (formats.MKV, formats.WEBM):
        return False
    with path.open("rb") as file:
        reached, end = _walk_elements(file, path.stat().st_size)
    return reached != end


def lacks_index(path: Path) -> bool:
    """Tell whether this is an MP4 or QuickTime file without a whole index."""
    size = path.stat().st_size
    with path.open("rb") as file:
        ends = {name: end for name, _, end in _boxes(file)}
    return b"ftyp" in ends and ends.get(b"moov", size + 1) > size


def read_header(path: Path) -> bytes:
    """Return the part of a file that describes its tracks."""
    with path.open("rb") as file:
        index = [(start, end) for name, start, end in _boxes(file) if name == b"moov"]
        start, end = index[0] if index else (0, formats.HEAD_SIZE)
        file.seek(start)
        return file.read(min(end - start, _INDEX_START))


def foreign_boxes(path: Path) -> list[str]:
    """Name the outermost boxes of an MP4 or QuickTime file that FFmpeg passes over."""
    names = []
    with path.open("rb") as file:
        for name, start, _ in _boxes(file):
            file.seek(start + 8)
            if name not in _STRUCTURE and file.read(16) != _XMP_UUID:
                names.append(f"box {name.decode()}")
    return names


def has_dolby_vision(header: bytes) -> bool:
    """Tell whether a track's description has a record for Dolby Vision."""
    # MP4 gives the record's length before its name, and Matroska a name's length.
    return re.search(rb"(\0\0\0\x20|\x41\xe7\x84)dv[cvw]C", header) is not None


def _boxes(file: BinaryIO) -> Iterator[tuple[bytes, int, int]]:
    """Yield the name, the start and the end of each outermost box of an MP4 file."""
    start, size = 0, file.seek(0, 2)
    while start + 8 <= size:
        file.seek(start)
        length, name, long_length = struct.unpack(">I4sQ", file.read(16).ljust(16))
        length = long_length if length == 1 else length or size - start
        if length < 8 or not name.isalnum():
            return
        yield name, start, start + length
        start += length


def _walk_elements(file: BinaryIO, size: int) -> tuple[int, int]:
    """Step over Matroska's frames. Return how far that leads, and where it should.

    A live recording leaves the lengths of its outer elements open.
    """
    at, end = 0, None
    while at < min(end or size, size):
        file.seek(at)
        fields = file.read(12).ljust(12, b"\xff")
        # In a name and in a length, the first set bit tells how many bytes it takes.
        name_width = 9 - fields[0].bit_length()
        if name_width > 4:
            break
        name = int.from_bytes(fields[:name_width])
        width = min(9 - fields[name_width].bit_length(), 8)
        unknown = (1 << 7 * width) - 1
        length = int.from_bytes(fields[name_width : name_width + width]) & unknown
        start = at + name_width + width
        if length == unknown:
            at = start
        elif name == _MATROSKA_SEGMENT:
            at, end = start, start + length
        elif name == _MATROSKA_CLUSTER:
            at = start
        else:
            at = start + length
    return at, end or max(at, size)
