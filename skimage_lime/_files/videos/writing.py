"""Encode a video one frame at a time, with the timing and the sound of another."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO

import av
import numpy as np
from av.container import OutputContainer
from av.video.reformatter import ColorRange

from ..._types import Array
from .. import atomic, formats
from ..encoding import BT709
from ..errors import FileError, cannot_write, explain
from ..notes import note
from ..orientation import from_display_matrix, is_sideways, upright
from .colors import Converter, color_tags
from .encoders import choose_encoder
from .lost_tags import note_lost_tags
from .opening import as_fraction
from .reading import Frame, VideoReader
from .tracks import Tracks, container_options, copy_description
from .yuv import CHROMA_SITE

# x265 refuses more, and each holds a frame.
_MAX_THREADS = 16


class _Sink:
    """A file as PyAV wants it. PyAV would print an error that came back to it."""

    def __init__(self, file: BinaryIO) -> None:
        # To move the index to the front, FFmpeg reads the file again by this name.
        self.name = f"file:{Path(file.name).absolute()}"
        self.error: OSError | None = None
        self._file = file
        self.tell = file.tell

    def write(self, data: bytes) -> int:
        self._attempt(lambda: (self._file.write(data), self._file.flush()))
        return len(data)

    def seek(self, position: int, whence: int) -> None:
        self._attempt(lambda: self._file.seek(position, whence))

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            if self.error is None:
                action()
        except OSError as error:
            self.error = error


@contextlib.contextmanager
def writing_video(
    target: Path, source: VideoReader, workers: int, *, paired: bool, overwrite: bool
) -> Iterator[Callable[[Frame, Array], None]]:
    """Write a video like `source`. With `paired`, it shows before and after.

    This yields a function that takes a frame and its enhanced pixels.
    """
    kind = formats.by_suffix(target)
    assert isinstance(kind, formats.VideoFormat)

    @contextlib.contextmanager
    def explaining() -> Iterator[None]:
        try:
            yield
        except av.FFmpegError as error:
            if isinstance(error, MemoryError):
                raise
            if sink.error is None:
                raise FileError(
                    f"FFmpeg cannot write it as {kind.name}: {explain(error)} Try "
                    "another container with `target`."
                ) from error
        if sink.error is not None:
            raise cannot_write(target, sink.error) from sink.error

    def write(before: Frame, after: Array) -> None:
        with explaining():
            writer.write(before, after)

    with atomic.writing(target, overwrite=overwrite) as file:
        sink: Any = _Sink(file)
        options = container_options(source, kind)
        container = av.open(sink, "w", kind.muxer, container_options=options)
        try:
            with explaining():
                writer = _Writer(container, kind, source, workers, paired=paired)
            yield write
            with explaining():
                writer.finish()
                container.close()
            with explaining():
                note_lost_tags(source, Path(file.name), kind)
        finally:
            with contextlib.suppress(av.FFmpegError):  # Keep the first error.
                container.close()


class _Writer:
    """Encodes frames, and carries the other tracks, into an open container."""

    def __init__(
        self,
        container: OutputContainer,
        kind: formats.VideoFormat,
        source: VideoReader,
        workers: int,
        *,
        paired: bool,
    ) -> None:
        self._kind = kind
        self._source = source
        self._paired = paired
        # The result leaves rotation to the player, as its source did. AVI cannot,
        # and a pair is only side by side when upright.
        self._orientation = 1
        if source.matrix and (paired or kind is formats.AVI):
            self._orientation = from_display_matrix(source.matrix)
        self._container = container
        self._converter = Converter()
        self._encoding = source.encoding
        self._durations: dict[int, int] = {}
        self._last_start: int | None = None
        self._stream = self._add_video(workers)
        copy_description(source, container, self._stream, kind)
        self._tracks = Tracks(source, container, kind)

    def finish(self) -> None:
        """Add the sound that follows the last frame, and drain the encoders."""
        self._mux_video(None)
        for packet in self._source.unread:
            self._tracks.carry(packet)
        self._tracks.finish()

    def write(self, before: Frame, after: Array) -> None:
        """Add the enhanced pixels of a frame, at that frame's time."""
        for packet in before.others:
            self._tracks.carry(packet)
        pixels = self._lay_out(after, before)
        if self._paired:
            pixels = np.hstack([self._lay_out(before.shown, before), pixels])
        encoder = self._stream.codec_context
        frame = self._converter.from_rgb(pixels, encoder)
        scale = self._source.time_base / as_fraction(encoder.time_base)
        start = round(before.start * scale)
        if self._last_start is not None:
            start = max(start, self._last_start + 1)
        frame.pts = self._last_start = start
        frame.time_base = encoder.time_base
        self._durations[start] = max(1, round(before.duration * scale))
        self._mux_video(frame)

    def _lay_out(self, pixels: Array, before: Frame) -> Array:
        """Return pixels in the result's encoding, size and orientation."""
        if self._encoding is not None:
            pixels = self._encoding.store(pixels, before.stored, pixels.dtype)
        first = self._source.first
        spare = first.height - pixels.shape[0], first.width - pixels.shape[1], 0
        if any(spare):
            pixels = np.pad(pixels, [(n // 2, n - n // 2) for n in spare])
        return upright(pixels, self._orientation)

    def _mux_video(self, frame: av.VideoFrame | None) -> None:
        for packet in self._stream.encode(frame):
            # Encoders forget durations, and the last one sets the video's length.
            packet.duration = self._durations.pop(packet.pts, 0)
            # For a video of one or two frames, x265 gives arbitrary times of decoding.
            if frame is None and self._source.num_read <= 2:
                packet.dts = packet.pts
            self._container.mux(packet)

    def _add_video(self, workers: int) -> Any:
        source, first, kind = self._source, self._source.first, self._kind
        width, height = first.width, first.height
        aspect = as_fraction(source.stream.sample_aspect_ratio)
        if is_sideways(self._orientation):
            width, height, aspect = height, width, aspect and 1 / aspect
        if self._paired:
            width *= 2
        # What plays AVI knows nothing of HDR.
        for_sdr = source.encoding is not None and kind is formats.AVI
        chosen = choose_encoder(kind, width, height, 8 if for_sdr else source.bits)
        if aspect not in (0, 1) and not chosen.records_aspect:
            # Stretched and never squeezed, so that no detail is lost.
            shown = (width * aspect, height) if aspect > 1 else (width, height / aspect)
            width, height = (2 * round(float(side) / 2) for side in shown)
            aspect = Fraction(1)
            note(f"Its pixels are not square, so it was resized to {width} x {height}.")
        colors = color_tags(first)
        if source.encoding is not None and not chosen.is_deep:
            note(
                f"{kind.name} cannot hold its HDR or linear colours, which were "
                "tone-mapped to standard range. Write MP4 to keep them."
            )
            self._encoding = replace(source.encoding, kept=False)
            colors = BT709, BT709, BT709

        hdr = first if source.encoding else None
        options = chosen.options(hdr, width * height, workers)
        options["chroma_sample_location"] = CHROMA_SITE
        time_base: Fraction = source.time_base
        if kind is formats.AVI:  # It counts frames, which it cannot reorder.
            time_base, options["bf"] = 1 / source.rate, "0"
        stream: Any = self._container.add_stream(chosen.codec, source.rate, options)
        stream.time_base = time_base
        encoder = stream.codec_context
        encoder.width, encoder.height, encoder.time_base = width, height, time_base
        encoder.pix_fmt = chosen.pixel_format
        encoder.thread_type, encoder.thread_count = "AUTO", min(workers, _MAX_THREADS)
        encoder.colorspace, encoder.color_primaries, encoder.color_trc = colors
        encoder.color_range = ColorRange.MPEG
        if aspect:
            encoder.sample_aspect_ratio = aspect
        if chosen.codec == "libx265" and kind in (formats.MP4, formats.MOV):
            encoder.codec_tag = "hvc1"  # Apple's players take no other.
        if source.matrix and self._orientation == 1:
            stream.set_display_matrix(source.matrix)
        return stream
