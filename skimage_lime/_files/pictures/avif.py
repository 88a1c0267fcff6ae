"""Read AVIF, with the 10 and 12 bits that Pillow would cut to 8."""

import re
from dataclasses import replace
from typing import BinaryIO

from ..._shared.extras import import_extra
from .. import formats
from ..crops import note_crop
from ..notes import note
from . import pillow
from .picture import Picture, unusual_cicp, widen
from .xmp import LOST_GAIN_MAP


def read(file: BinaryIO, max_pixels: int) -> Picture:
    """Decode at the file's own depth."""
    picture = pillow.read(file, max_pixels, formats.AVIF)
    file.seek(0)
    data = file.read()
    head = data[: formats.HEAD_SIZE]
    if b"tmap" in head[: int.from_bytes(head[:4])]:  # Among the brands.
        note(LOST_GAIN_MAP)
    note_crop(head, *picture.pages[0].pixels.shape[1::-1])
    color = re.search(rb"colrnclx\0(.)\0(.)", head, re.S)
    cicp = unusual_cicp(color[1][0], color[2][0]) if color else None
    pages = [replace(page, cicp=cicp) for page in picture.pages]
    if (bits := formats.avif_bits(head)) > 8:
        codecs = import_extra("imagecodecs", extra="cli", purpose=f"{bits}-bit AVIF")
        decoded = widen(codecs.avif_decode(data), bits)
        frames = decoded if len(pages) > 1 else [decoded]
        pages = [
            replace(page, pixels=pixels, bits=bits)
            for page, pixels in zip(pages, frames, strict=True)
        ]
    return replace(picture, pages=pages)
