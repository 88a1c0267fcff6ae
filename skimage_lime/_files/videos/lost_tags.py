"""Name the metadata of a video that did not reach its result, by reading both."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import av

from .. import formats
from ..notes import label_of, note_lost
from .boxes import foreign_boxes
from .opening import main_stream, open_video
from .reading import VideoReader
from .tracks import STORAGE_TAGS

_NO_LANGUAGE = "und"
# Notes in the frames: an identifier of 16 bytes, and then the content.
_CAMERA_NOTE, _ENCODER_NOTE = b"MDPM", (b"x264", b"x265", b"Lavc")


def note_lost_tags(
    source: VideoReader, result: Path, kind: formats.VideoFormat
) -> None:
    """Compare by value, since each container has its own names."""
    is_mp4 = "mov" in source.container.format.name
    tags = _read_tags(source.path, is_mp4=is_mp4)
    kept = _read_tags(result, is_mp4=kind in (formats.MP4, formats.MOV)).values()
    names = [name for name, value in tags.items() if value not in kept]
    boxes = foreign_boxes(source.path) if is_mp4 else []
    note_lost([*names, *boxes, *_notes_in_frame(source.first)])


def _read_tags(path: Path, *, is_mp4: bool) -> dict[str, str]:
    """Return the tags of a file and of its video, with those that FFmpeg only reads."""
    options = {"export_all": "1", "export_xmp": "1"} if is_mp4 else {}
    with open_video(path, **options) as container:
        stream = main_stream(container)
        tags = {**(stream.metadata if stream else {}), **container.metadata}
    return {
        "XMP" if name == "xmp" else _printable(name): value.strip()
        for name, value in tags.items()
        if value.strip() not in ("", _NO_LANGUAGE) and not STORAGE_TAGS.fullmatch(name)
    }


def _printable(name: str) -> str:
    # Without the sign that starts QuickTime's own names, and without a language.
    plain = re.sub(r"^\[\d+\]|-[a-z]{3}$", "", name)
    return label_of(plain.encode("ascii", "ignore")) or "a tag without a name"


def _notes_in_frame(frame: av.VideoFrame) -> Iterator[str]:
    side_data: Any = frame.side_data
    for block in side_data[:]:
        if block.type.name == "SEI_UNREGISTERED":
            content = bytes(block)[16:]
            if content.startswith(_CAMERA_NOTE):
                yield "AVCHD's date and camera"
            elif not content.startswith(_ENCODER_NOTE):
                yield "its maker's data in the frames (SEI)"
