"""Carry a video's sound, subtitles, chapters and tags into its result."""

import io
import re
from typing import Any

import av
from av.container import OutputContainer

from .. import formats
from ..notes import note
from .opening import as_fraction
from .reading import SidePacket, VideoReader

_SAMPLE_RATE = 48_000
_OPUS_PACKET = 960  # In samples. Other codecs declare theirs.
_BITS_PER_SECOND_PER_CHANNEL = 96_000
# A decoder needs up to this many seconds of sound before the first that is played.
_LEAD_IN = 0.1
# Phones record the place, the camera and slow motion under such names.
_VENDOR_PREFIX = "com."
# These tell how the old file was stored, or have notes of their own.
STORAGE_TAGS = re.compile(
    r"(major_brand|minor_version|compatible_brands|encoder|software|\[169\](too|swr)|duration"
    r"|handler_name|vendor_id|alpha_mode|bps|number_of_\w+|_statistics_\w+|itunsmpb"
    r"|variant_bitrate|free|stereo_mode)(-\w+)?",
    re.I,
)
_WITH_EDIT_LISTS = (formats.MP4, formats.MOV)


def container_options(source: VideoReader, kind: formats.VideoFormat) -> dict[str, str]:
    """Put the index first, so that playing can start at once, and keep all tags."""
    if kind not in _WITH_EDIT_LISTS:
        return {}
    any_name = kind is formats.MOV or _has_vendor_tags(source)
    return {"movflags": "+faststart" + ("+use_metadata_tags" if any_name else "")}


def copy_description(
    source: VideoReader, output: OutputContainer, video: Any, kind: formats.VideoFormat
) -> None:
    """Give the result the tags and the chapters of its source."""
    output.metadata.update(source.container.metadata)
    _copy_labels(source.stream, video)
    chapters = source.container.chapters()
    if kind is not formats.AVI:
        output.set_chapters(chapters)
    elif chapters:
        note("AVI holds no chapters. Write MP4 to keep them.")


class Tracks:
    """Copies each track as it is, or encodes sound that the container cannot hold."""

    def __init__(
        self, source: VideoReader, output: OutputContainer, kind: formats.VideoFormat
    ) -> None:
        self._output = output
        self._lead_in = _LEAD_IN if kind in _WITH_EDIT_LISTS else 0
        self._copied: dict[int, Any] = {}
        self._recoded: dict[int, Any] = {}
        self._previous: dict[int, tuple[int, int]] = {}
        for stream in source.container.streams:
            if stream.index != source.stream.index and stream.type != "data":
                self._add(stream, kind)
        # MP4 stores the titles of its chapters in a track of data.
        if len(source.container.streams.data) > bool(source.container.chapters()):
            note("Its data tracks, such as a camera's motion or GPS log, are not kept.")

    def carry(self, side: SidePacket) -> None:
        """Add a packet of the source, which is left as it is for other writers."""
        packet, index = side.packet, side.packet.stream.index
        if index in self._copied and not self._is_trimmed_off(packet):
            copy = av.Packet(bytes(packet))
            for name in ("pts", "dts", "duration", "time_base", "is_keyframe"):
                setattr(copy, name, getattr(packet, name))
            for side_data in packet.iter_sidedata():
                copy.set_sidedata(side_data)
            if packet.stream.type == "audio" and copy.dts is not None:
                self._keep_in_order(copy, index)
            copy.stream = self._copied[index]
            try:
                self._output.mux(copy)
            except av.InvalidDataError:
                note("Some of its sound or subtitles are damaged, and were left out.")
        elif index in self._recoded:
            for samples in side.samples:
                self._output.mux(self._recoded[index].encode(samples))

    def finish(self) -> None:
        """Drain the encoders."""
        for sound in self._recoded.values():
            self._output.mux(sound.encode(None))

    def _is_trimmed_off(self, packet: Any) -> bool:
        """Tell whether an editor hid this packet. Only MP4 and QuickTime can."""
        if not packet.is_discard or packet.pts is None:
            return False
        return not -self._lead_in <= packet.pts * as_fraction(packet.time_base) < 0

    def _keep_in_order(self, packet: Any, index: int) -> None:
        """Where joined recordings step back in time, play on, as the frames do."""
        start, duration = self._previous.get(index, (packet.dts - 1, 0))
        if packet.dts <= start:
            packet.pts = packet.dts = start + duration
        self._previous[index] = packet.dts, packet.duration or 1

    def _add(self, stream: Any, kind: formats.VideoFormat) -> None:
        added: Any
        if stream.type == "video":
            note(f"Track {stream.index}, a further video or a cover, is not kept.")
            return
        if _can_copy(stream, kind):
            added = self._output.add_stream_from_template(stream)
            self._copied[stream.index] = added
            if "mov" in stream.container.format.name and not self._lead_in:
                _shorten_padding(stream.codec_context, added.codec_context)
        elif stream.type == "audio" and getattr(stream.codec_context, "channels", 0):
            codec = "libopus" if kind is formats.WEBM else "aac"
            # A layout that only counts its channels is taken as the usual one.
            channels = stream.codec_context.channels
            layout = f"{channels}c"
            added = self._output.add_stream(codec, _SAMPLE_RATE, layout=layout)
            added.codec_context.bit_rate = _BITS_PER_SECOND_PER_CHANNEL * channels
            self._recoded[stream.index] = added
            name = stream.codec_context.name
            note(f"{kind.name} cannot hold its {name} sound, which was recoded.")
        else:
            note(f"Track {stream.index} ({stream.type}) is not kept in {kind.name}.")
            return
        added.disposition = stream.disposition
        _copy_labels(stream, added)


def _shorten_padding(source: Any, target: Any) -> None:
    """Have players skip only what is left of the trimmed-off sound: part of a packet.

    From PyAV 19 on, a track's description counts all of it as padding.
    """
    if padding := getattr(source, "initial_padding", 0):
        target.initial_padding = padding % (source.frame_size or _OPUS_PACKET)


def _copy_labels(source: Any, target: Any) -> None:
    for key, value in source.metadata.items():
        if not STORAGE_TAGS.fullmatch(key):
            target.metadata[key] = value


def _has_vendor_tags(source: VideoReader) -> bool:
    keys = source.container.metadata
    return any(key.lower().startswith(_VENDOR_PREFIX) for key in keys)


def _can_copy(stream: Any, kind: formats.VideoFormat) -> bool:
    """Try it: muxers refuse some of the codecs that they list."""
    try:
        with av.open(io.BytesIO(), "w", format=kind.muxer) as trial:
            trial.add_stream_from_template(stream)
            trial.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    return True
