"""Keep EXIF true to a picture that was turned upright and brightened.

EXIF is patched in place. Writing it anew would move the maker's notes, which
hold offsets of their own.
"""

import contextlib
import struct
from typing import Any

from PIL import Image
from PIL.ExifTags import IFD, Base

from ..notes import note
from ..orientation import is_sideways

MARKER = b"Exif\0\0"
DAMAGED_EXIF = "Its EXIF is damaged, and may be missing from the result."
_BYTE_ORDERS = {b"II*\0": "<", b"MM\0*": ">"}
_HEADER_SIZE = 8
_ENTRY_SIZE = 12
_SHORT = 3
# Where a thumbnail starts and how long it is, as a JPEG and as plain pixels.
_THUMBNAIL_TAGS = (
    (Base.JpegIFOffset, Base.JpegIFByteCount),
    (Base.StripOffsets, Base.StripByteCounts),
)


def read_tag(exif: bytes | None, tag: int) -> Any:
    """Return a tag of the first directory, or None."""
    with contextlib.suppress(Exception):  # Damage can raise anything.
        tags = Image.Exif()
        tags.load(exif or b"")
        return tags.get(tag)
    return None


def upright_exif(exif: bytes) -> bytes | None:
    """Reset the orientation, and erase the thumbnail, which is still dark."""
    data = bytearray(exif.removeprefix(MARKER))
    order = _BYTE_ORDERS.get(bytes(data[:4]))
    if order is None or len(data) < _HEADER_SIZE:
        note(DAMAGED_EXIF)
        return None

    def read(code: str, at: int) -> int:
        return int(struct.unpack_from(order + code, data, at)[0])

    def entries(start: int) -> tuple[dict[int, int], int]:
        """Return where each tag of a directory is, and where they end."""
        end = start + 2 + read("H", start) * _ENTRY_SIZE
        places = range(start + 2, min(end, len(data) - _ENTRY_SIZE + 1), _ENTRY_SIZE)
        return {read("H", at): at for at in places}, end

    def number(at: int) -> int:
        return read("H" if read("H", at + 2) == _SHORT else "I", at + 8)

    def erase_thumbnail(directory: int) -> None:
        tags, _ = entries(directory)
        for start_tag, size_tag in _THUMBNAIL_TAGS:
            if start_tag in tags and read("I", tags[start_tag] + 4) == 1:
                start, size = number(tags[start_tag]), number(tags[size_tag])
                if start >= _HEADER_SIZE:
                    is_last = start + size >= len(data)
                    data[start : start + size] = b"" if is_last else bytes(size)

    # Whatever lies beyond a broken offset is out of every reader's reach too.
    with contextlib.suppress(struct.error, KeyError):
        main, end = entries(read("I", 4))
        was_sideways = False
        if at := main.get(Base.Orientation):
            was_sideways = is_sideways(read("H", at + 8))
            struct.pack_into(order + "HIHH", data, at + 2, _SHORT, 1, 1, 0)
        if thumbnail := read("I", end):
            struct.pack_into("I", data, end, 0)
            with contextlib.suppress(struct.error, KeyError):
                erase_thumbnail(thumbnail)
        if was_sideways:
            photo, _ = entries(read("I", main[IFD.Exif] + 8))
            width, height = (
                slice(photo[tag] + 2, photo[tag] + _ENTRY_SIZE)
                for tag in (Base.ExifImageWidth, Base.ExifImageHeight)
            )
            data[width], data[height] = data[height], data[width]
    return bytes(data)
