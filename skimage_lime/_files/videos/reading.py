"""Read a video as RGB frames, each with the sound that came before it."""

import contextlib
import functools
import struct
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import av
import numpy as np
from av.container import InputContainer
from av.format import Flags

from ..._types import Array
from .. import formats
from ..crops import note_crop
from ..encoding import UNSPECIFIED, Encoding
from ..errors import DAMAGED, FileError, check_pixel_count, unreadable
from ..notes import collecting_notes, note
from .boxes import has_dolby_vision, has_gap, is_truncated, read_header
from .colors import Converter
from .decoding import LOST_PART, decode_frames, deinterlace
from .opening import as_fraction, main_stream, open_video

_USUAL_RATE = Fraction(25)
# A container's length can be this many seconds beyond its last packet's end.
_LENGTH_TOLERANCE = 0.25
# Such containers declare no length, and FFmpeg only estimates it.
_WITHOUT_LENGTH = Flags.no_timestamps | Flags.ts_discont
# FFmpeg's number for the projection of a whole sphere, as a C integer.
_EQUIRECTANGULAR = bytes(4)
_DOLBY_VISION = "Dolby Vision data"
# What a frame can carry, and the encoders cannot be given.
_LOST_SIDE_DATA = {
    "SPHERICAL": "360-degree projection",
    "STEREO3D": "3-D layout",
    "DOVI_RPU_BUFFER": _DOLBY_VISION,
    "DYNAMIC_HDR_PLUS": "HDR10+ data",
    "DYNAMIC_HDR_VIVID": "HDR Vivid data",
    "A53_CC": "closed captions",
    "ICC_PROFILE": "colour profile",
}


class SidePacket:
    """A packet of sound or subtitles, decoded at most once for all writers."""

    def __init__(self, packet: Any) -> None:
        self.packet = packet

    @functools.cached_property
    def samples(self) -> list[Any]:
        """The decoded sound."""
        try:
            return list(self.packet.decode())
        except av.FFmpegError:
            note("Some of its sound is damaged, and was left out.")
            return []


class Frame(NamedTuple):
    """A frame, with its times in the stream's time base.

    `stored` is RGB in the video's own encoding, and `shown` in that for display.
    `others` are the other tracks' packets since the frame before.
    """

    stored: Array
    shown: Array
    start: int
    duration: int
    others: list[SidePacket]


@contextlib.contextmanager
def reading_video(
    path: Path, kind: formats.VideoFormat, max_pixels: int
) -> Iterator["VideoReader"]:
    """Open a video that has at least one frame."""
    with contextlib.ExitStack() as stack:
        try:
            first = _first_frame(path, kind, max_pixels)
            container = stack.enter_context(open_video(path))
        except av.FFmpegError as error:
            raise unreadable(kind.name, error) from error
        video = VideoReader(path, container, kind, first, max_pixels)
        _note_losses(path, video)
        yield video
        if is_truncated(path, kind):
            note(f"It is truncated after frame {video.num_read}. The rest is lost.")
        elif video.seconds_missing:
            note(
                f"It is truncated or damaged: {video.seconds_missing:.1f} of its "
                "seconds could not be read, and are lost."
            )
        elif has_gap(path, kind):
            note(LOST_PART)


class VideoReader:
    """An open video.

    Attributes
    ----------
    path : Path
        Where it lies.
    container : InputContainer
        The file, with all of its streams.
    stream : VideoStream
        The stream to enhance.
    first : VideoFrame
        Its first frame, which has the size and the colour space.
    matrix : tuple of int or None
        The display matrix, by which players turn the frames.
    wraps : bool
        Whether the left and right edges meet, as in a 360-degree video.
    encoding : Encoding or None
        How the values stand for light, unless much as in sRGB.
    bits : int
        The depth that the result should have. An `encoding` needs at least 10.
    dtype : dtype
        That of the frames.
    rate, time_base : Fraction
        The usual number of frames a second, and the unit of their times.
    unread : list of SidePacket
        The other tracks' packets since the last frame.
    """

    def __init__(
        self,
        path: Path,
        container: InputContainer,
        kind: formats.VideoFormat,
        first: av.VideoFrame,
        max_pixels: int,
    ) -> None:
        self.container, self.stream = container, _video_stream(container)
        self.path, self.first = path, first
        rate = self.stream.guessed_rate or self.stream.average_rate
        self.rate = as_fraction(rate) or _USUAL_RATE
        self.time_base = as_fraction(self.stream.time_base) or 1 / self.rate
        matrix: Any = first.side_data.get("DISPLAYMATRIX")
        self.matrix = None if matrix is None else struct.unpack("9i", bytes(matrix))
        sphere: Any = first.side_data.get("SPHERICAL")
        self.wraps = sphere is not None and bytes(sphere).startswith(_EQUIRECTANGULAR)
        encoding = Encoding.of_cicp(first.color_primaries, first.color_trc)
        self.encoding = None if encoding.is_like_srgb else encoding
        bits = max(component.bits for component in first.format.components)
        self.bits = max(bits, 10) if self.encoding else bits
        self.dtype = np.dtype(np.uint16 if self.bits > 8 else np.uint8)
        self.unread: list[SidePacket] = []
        self.num_read = 0
        self._kind = kind
        self._max_pixels = max_pixels
        self._duration = (container.duration or 0) / av.time_base
        self._reached = 0.0

    @property
    def seconds_missing(self) -> float:
        """How far the packets read so far fall short of the declared length, or 0."""
        missing = self._duration - self._reached
        is_declared = not Flags(self.container.format.flags) & _WITHOUT_LENGTH
        tolerance = _LENGTH_TOLERANCE + 1 / self.rate
        return missing if is_declared and missing > tolerance else 0

    def frames(self, workers: int) -> Iterator[Frame]:
        """Yield the frames. None is larger than the first."""
        self.stream.codec_context.thread_count = workers
        converter = Converter()
        usual_duration = max(1, round(1 / (self.rate * self.time_base)))
        start = end = None
        for decoded in deinterlace(self._decode()):
            stored = converter.to_rgb(decoded, self._fit(decoded), self.dtype)
            shown = stored if self.encoding is None else self.encoding.show(stored)
            own = self._start_of(decoded)
            in_order = own is not None and (start is None or own > start)
            start = (own if in_order else end) or 0
            end = start + (decoded.duration or usual_duration)
            others, self.unread = self.unread, []
            self.num_read += 1
            yield Frame(stored, shown, start, end - start, others)

    def fraction_before(self, frame: Frame) -> float:
        """Tell how much of the video lies before a frame; 0 if that is not known."""
        seconds = float(frame.start * self.time_base)
        return min(max(seconds / self._duration, 0), 1) if self._duration > 0 else 0

    def _decode(self) -> Iterator[av.VideoFrame]:
        # Broadcast formats count from an arbitrary time, which MP4 would wait for.
        origin = 0 if self._kind.muxer else self.container.start_time or 0

        def on_packet(packet: Any) -> None:
            end = (packet.pts or packet.dts or 0) + (packet.duration or 0)
            seconds = end * as_fraction(packet.time_base) + origin / av.time_base
            self._reached = max(self._reached, seconds)
            if packet.stream.index != self.stream.index:
                self.unread.append(SidePacket(packet))

        return decode_frames(self.container, self.stream, origin, on_packet)

    def _fit(self, frame: av.VideoFrame) -> tuple[int, int]:
        """Return the shape at which a frame fits the first, in its own proportions."""
        height, width = self.first.height, self.first.width
        if (frame.height, frame.width) == (height, width):
            return height, width
        check_pixel_count(frame.height * frame.width, self._max_pixels)
        note(
            f"Its frames change their size. All were fitted into {width} x {height} "
            "pixels, in their own proportions."
        )
        scale = min(height / frame.height, width / frame.width)
        rows, cols = (max(1, round(scale * n)) for n in (frame.height, frame.width))
        # Encoders round sizes. A bar as thin as that would be taken for a fault.
        is_rounding = rows >= 0.98 * height and cols >= 0.98 * width
        return (height, width) if is_rounding else (rows, cols)

    def _start_of(self, frame: av.VideoFrame) -> int | None:
        if self._kind is not formats.AVI:
            return frame.pts
        # AVI stores only times of decoding, which run late by the decoder's delay.
        return None if frame.dts is None else frame.dts - (self.first.dts or 0)


def _first_frame(
    path: Path, kind: formats.VideoFormat, max_pixels: int
) -> av.VideoFrame:
    """Look ahead, since writers need this frame before they take any other packet."""
    with open_video(path) as container, collecting_notes():
        stream = _video_stream(container)
        decoder = stream.codec_context
        check_pixel_count(decoder.width * decoder.height, max_pixels)
        first = next(decode_frames(container, stream, 0, lambda packet: None), None)
    if first is None:
        raise FileError(
            f"No frame of this {kind.name} file can be decoded. It may be truncated "
            f"or damaged. {DAMAGED}"
        )
    return first


def _video_stream(container: InputContainer) -> av.VideoStream:
    if (stream := main_stream(container)) is None:
        raise FileError(
            "It has no video that FFmpeg can decode. If it plays elsewhere, convert "
            "it to H.264 first. If not, it may be truncated or damaged."
        )
    return stream


def _note_losses(path: Path, video: VideoReader) -> None:
    first, tags, header = video.first, video.stream.metadata, read_header(path)
    note_crop(header, first.width, first.height)
    lost = [name for key, name in _LOST_SIDE_DATA.items() if key in first.side_data]
    if "DOVI_RPU_BUFFER" in first.side_data and first.color_trc == UNSPECIFIED:
        raise FileError(
            "Its colours are in Dolby Vision alone (profile 5), which FFmpeg cannot "
            "convert. Export it as HDR10 or HLG first."
        )
    if _DOLBY_VISION not in lost and has_dolby_vision(header):
        lost.append(_DOLBY_VISION)
    # WebM keeps alpha beside the frames, where FFmpeg's own decoders do not look.
    if any(part.is_alpha for part in first.format.components) or any(
        (key.lower(), value) == ("alpha_mode", "1") for key, value in tags.items()
    ):
        lost.append("transparency (alpha)")
    if lost:
        note(f"The result does not keep its {' or its '.join(lost)}.")
    is_bare = Flags.no_timestamps in Flags(video.container.format.flags)
    if is_bare and not video.stream.codec_context.framerate:
        note(f"It has no times of its own, and was given {video.rate} frames a second.")
