"""Let FFmpeg read one file, and nothing that the file may point to."""

import contextlib
import re
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO, cast

import av
from av.container import InputContainer

from .. import formats
from ..errors import DAMAGED, FileError
from .boxes import lacks_index

# Playlists, text shown as a film, and single pictures.
_NO_VIDEO = re.compile(
    r"concat|dash|hls|imf|rtp|rtsp|sap|sdp|vobsub|webm_dash_manifest"
    r"|adf|bin|idf|tty|xbin|ico|fits|iff|image2.*|.*_pi(pe|x)"
)
_OPTIONS: dict[str, Any] = {
    "container_options": {
        # Python reads the file, so FFmpeg needs no way to open anything.
        "protocol_whitelist": "none",
        "format_whitelist": ",".join(
            name
            for name in av.formats_available
            if "," not in name and not _NO_VIDEO.fullmatch(name)
        ),
    }
}
# PyAV 18 refuses tags that are not UTF-8, unless told otherwise. PyAV 19 takes them.
if av.__version__.startswith("18."):
    _OPTIONS["metadata_errors"] = "replace"
# Surveillance recorders put a header of their own before the stream, and FFmpeg does
# not see past every one. These start H.264, HEVC, an MPEG program and a JPEG.
_STREAM_STARTS = re.compile(
    rb"\0\0\x01[\x27\x47\x67]|\0\0\x01\x40\x01|\0\0\x01\xba|(?<=.)\xff\xd8\xff", re.S
)
_MAX_HEADER_SIZE = 1 << 20


class _Source:
    """A file from some offset on, as PyAV wants it. Its name is only a hint."""

    def __init__(self, file: BinaryIO, name: str, offset: int) -> None:
        self.name, self.read = name, file.read
        self._file, self._offset = file, offset
        file.seek(offset)

    def seek(self, position: int, whence: int) -> int:
        try:
            self._file.seek(position + (0 if whence else self._offset), whence)
        except (OSError, ValueError, OverflowError):  # Damage can point anywhere.
            return -1
        return self.tell()

    def tell(self) -> int:
        return self._file.tell() - self._offset


@contextlib.contextmanager
def open_video(path: Path, **demuxing: str) -> Iterator[InputContainer]:
    """Open a file as whatever FFmpeg takes it for, with these options of FFmpeg's."""
    options = _OPTIONS | {"container_options": _OPTIONS["container_options"] | demuxing}
    promised = formats.by_suffix(path)
    name = f"a{path.suffix}" if isinstance(promised, formats.VideoFormat) else "a"
    with path.open("rb") as file:
        head = file.read(_MAX_HEADER_SIZE)
        # FFmpeg takes a stream of large JPEGs for one picture.
        demuxer = "mjpeg" if formats.by_signature(head) is formats.JPEG else None
        try:
            container = av.open(_as_file(file, name, 0), "r", demuxer, **options)
        except av.FFmpegError:
            start = _STREAM_STARTS.search(head)
            if start is None or lacks_index(path):
                raise
            source = _as_file(file, name, start.start())
            container = av.open(source, "r", **options)
        with container:
            yield container


def ask_ffmpeg(path: Path) -> formats.VideoFormat | None:
    """Return the container of a video, or None for any other file."""
    try:
        with open_video(path) as container:
            demuxers = container.format.name.split(",")
            brand = container.metadata.get("major_brand", "qt")
            is_named = isinstance(formats.by_suffix(path), formats.VideoFormat)
            # Documents and caches of thumbnails hold one JPEG after another too.
            if not is_named and (main_stream(container) is None or "mjpeg" in demuxers):
                return None
    except av.FFmpegError:
        if lacks_index(path):
            raise FileError(
                "It is truncated, and lacks the index that MP4 and QuickTime files "
                f"end with. {DAMAGED} If the recording was cut off, a repair tool "
                "such as untrunc can rebuild the index."
            ) from None
        return None
    if "mov" in demuxers:
        return formats.MOV if brand.startswith("qt") else formats.MP4
    if "matroska" in demuxers:  # FFmpeg does not say which of the two it found.
        return formats.WEBM if b"webm" in formats.read_head(path)[:48] else formats.MKV
    return formats.AVI if "avi" in demuxers else formats.OTHER_VIDEO


def main_stream(container: InputContainer) -> av.VideoStream | None:
    """Return the first moving picture that FFmpeg can decode."""
    for stream in container.streams.video:
        is_cover = stream.disposition & av.stream.Disposition.attached_pic
        decoder = stream.codec_context
        if decoder is not None and decoder.width and not is_cover:
            return stream
    return None


def as_fraction(ratio: Any) -> Fraction:
    """Convert a ratio, for which PyAV 19 has its own type. An unknown one is 0."""
    return Fraction(ratio.numerator, ratio.denominator) if ratio else Fraction(0)


def _as_file(file: BinaryIO, name: str, offset: int) -> BinaryIO:
    return cast(BinaryIO, _Source(file, name, offset))
