"""Notice a container that has viewers hide the edges of its pictures.

Neither PyAV nor Pillow applies such a crop, or passes it on.
"""

import re
import struct

from .notes import note

# The "clean aperture" box of MP4, QuickTime and AVIF: width and height, as fractions.
_CLEAN_APERTURE = re.compile(rb"\0\0\0\x28clap(.{16})", re.S)
# Matroska's width and height, soon followed by one of four crops that is not 0.
_PIXEL_CROP = re.compile(
    rb"\xb0[\x81\x82]..?\xba[\x81\x82].{1,48}?"
    rb"\x54[\xaa\xbb\xcc\xdd](\x81[^\0]|\x82(?!\0\0))",
    re.S,
)


def note_crop(header: bytes, width: int, height: int) -> None:
    """Tell the user if a container's header shows less than a picture of this size."""
    sizes = (struct.unpack(">4I", box) for box in _CLEAN_APERTURE.findall(header))
    is_cropped = any(
        across < width * per_across or down < height * per_down
        for across, per_across, down, per_down in sizes
    )
    if is_cropped or _PIXEL_CROP.search(header):
        note("Its crop is not kept, so the result shows the edges that were hidden.")
