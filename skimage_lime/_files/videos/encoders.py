"""Choose a video's encoder from those that FFmpeg has, and set it up."""

import contextlib
import os
import struct
import threading
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import av

from .. import formats
from ..encoding import WHITE_NITS
from ..notes import note

# Close to transparent. The quick presets also look only a few frames ahead. x264
# takes a fifth longer with its usual three B-frames, which save 1 % on a night clip. It
# takes a third longer if it may split moving blocks, which saves from nothing to 8 %.
_OPTIONS = {
    "libx264": {
        "crf": "17",
        "preset": "veryfast",
        "bf": "1",
        "rc-lookahead": "5",
        "partitions": "i8x8,i4x4",
    },
    "libx265": {"crf": "18", "preset": "veryfast"},
    "libvpx-vp9": {"crf": "20", "b": "0", "cpu-used": "4", "row-mt": "1"},
    "libsvtav1": {"crf": "20", "preset": "10"},
}
# Each frame that x264 holds takes 45 MB in 4K. So above this many pixels it looks less
# far ahead, and its threads share one frame. More bits make up for most of the loss.
LARGE_FRAME = 4_000_000
_FEW_FRAMES = {"crf": "16", "rc-lookahead": "2", "x264-params": "sliced-threads=1"}
# The encoder for 8 bits, and those to try in turn for 10.
_CODECS = {
    formats.WEBM: ("libvpx-vp9", ("libvpx-vp9", "libsvtav1")),
    formats.AVI: ("libx264", ("libx264",)),
}
_USUAL_CODECS = ("libx264", ("libx265", "libx264"))
_changing_environment = threading.Lock()


class Encoder(NamedTuple):
    """An encoder, by FFmpeg's names."""

    codec: str
    pixel_format: str

    @property
    def is_deep(self) -> bool:
        """Whether it has 10 bits."""
        return self.pixel_format.endswith("10le")

    @property
    def records_aspect(self) -> bool:
        """Whether it stores the pixels' shape. PyAV cannot give that to a container."""
        return self.codec in ("libx264", "libx265")

    def options(
        self, hdr: av.VideoFrame | None, num_pixels: int, workers: int
    ) -> dict[str, str]:
        """Return its options. They describe the mastering of the frame `hdr`."""
        options = dict(_OPTIONS[self.codec])
        if self.codec == "libx264" and num_pixels > LARGE_FRAME:
            options |= _FEW_FRAMES
        elif self.codec == "libx265":
            own = {"log-level": "none", "pools": str(workers)}
            own |= _mastering(hdr, "master-display", "max-cll", 50_000, 10_000)
            options["x265-params"] = _join(own)
        elif self.codec == "libsvtav1":
            own = {"lp": str(min(workers, 6))}  # Its scale of parallelism ends at 6.
            own |= _mastering(hdr, "mastering-display", "content-light", 1, 1)
            options["svtav1-params"] = _join(own)
        return options


def choose_encoder(
    kind: formats.VideoFormat, width: int, height: int, bits: int
) -> Encoder:
    """Return the best encoder for a container that takes frames of this size."""

    def with_format(codec: str, depth: str) -> Encoder:
        is_odd = (width % 2 or height % 2) and kind is not formats.WEBM
        return Encoder(codec, ("yuv444p" if is_odd else "yuv420p") + depth)

    plain, deep_codecs = _CODECS.get(kind, _USUAL_CODECS)
    candidates = (with_format(codec, "10le") for codec in deep_codecs if bits > 8)
    working = (each for each in candidates if _opens(each, width, height))
    chosen = next(working, with_format(plain, ""))
    if bits > 8 and not chosen.is_deep:
        note(f"It has only 8 bits in {kind.name}. Write MP4 to keep 10.")
    elif bits > 10:
        note(f"Its {bits} bits became 10, the most that players commonly take.")
    if "444" in chosen.pixel_format:
        note(
            "Its odd frame size needs 4:4:4 colour, which some players lack. "
            "WebM has no such need."
        )
    return chosen


def _opens(encoder: Encoder, width: int, height: int) -> bool:
    """Try it: builds of one encoder differ in the depths and sizes that they take."""
    try:
        trial: Any = av.CodecContext.create(encoder.codec, "w")
        trial.width, trial.height, trial.pix_fmt = width, height, encoder.pixel_format
        trial.time_base = Fraction(1, 25)
        trial.options = encoder.options(None, width * height, 1)
        with _without_banner():
            trial.open()
        trial.encode(None)
    except (av.FFmpegError, ValueError):
        return False
    return True


@contextlib.contextmanager
def _without_banner() -> Iterator[None]:
    """Keep SVT-AV1 from printing. It reads this variable when it is first opened."""
    with _changing_environment:
        is_ours = "SVT_LOG" not in os.environ
        os.environ.setdefault("SVT_LOG", "0")
        try:
            yield
        finally:
            if is_ours:
                del os.environ["SVT_LOG"]


def _mastering(
    frame: av.VideoFrame | None,
    display_key: str,
    light_key: str,
    color_unit: int,
    light_unit: int,
) -> dict[str, str]:
    """Spell the mastering display and the light levels as both encoders take them."""
    found = {}
    side_data: Any = {} if frame is None else frame.side_data
    if (display := side_data.get("MASTERING_DISPLAY_METADATA")) is not None:
        # Ten fractions: x and y of red, green, blue and white; least and most nits.
        *terms, has_colors, has_nits = struct.unpack_from("22i", bytes(display))
        if has_colors and has_nits and all(terms[1::2]):
            values = [a / b for a, b in zip(terms[::2], terms[1::2], strict=True)]
            units = [color_unit] * 8 + [light_unit] * 2
            pairs = zip(values, units, strict=True)
            numbers = [
                value if unit == 1 else round(value * unit) for value, unit in pairs
            ]
            template = "G({2},{3})B({4},{5})R({0},{1})WP({6},{7})L({9},{8})"
            found[display_key] = template.format(*numbers)
    if (levels := side_data.get("CONTENT_LIGHT_LEVEL")) is not None:
        # Brightening takes nothing above white. A level of 0 means "unknown".
        limits = struct.unpack_from("2I", bytes(levels))
        found[light_key] = ",".join(str(n and max(n, WHITE_NITS)) for n in limits)
    return found


def _join(parameters: dict[str, str]) -> str:
    return ":".join(f"{key}={value}" for key, value in parameters.items())
