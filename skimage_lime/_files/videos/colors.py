"""Convert between FFmpeg's frames and RGB arrays."""

from typing import Any

import av
import numpy as np
from av.video.reformatter import ColorRange, Interpolation, VideoReformatter

from ..._types import Array
from ..encoding import BT709, UNSPECIFIED
from ..errors import FileError
from ..frame_planes import channels_of

# FFmpeg's quick conversion is off by a level or two, which brightening multiplies.
_ACCURATE = (
    Interpolation.BILINEAR
    | Interpolation.ACCURATE_RND
    | Interpolation.FULL_CHR_H_INT
    | Interpolation.FULL_CHR_H_INP
)
# Where a sample of chroma lies among its pixels. Players assume so, whatever the tag.
CHROMA_SITE = "left"
# H.273 numbers of the matrices between RGB and luma and chroma.
_FFMPEG_MATRICES = (BT709, UNSPECIFIED, 4, 5, 6, 7, 9)
_IDENTITY, _RESERVED, _YCGCO = 0, 3, 8
_MATRIX_NAMES = {
    10: "BT.2020 constant luminance",
    11: "SMPTE 2085",
    12: "chroma-derived",
    13: "chroma-derived constant luminance",
    14: "ICtCp",
    15: "Dolby Vision IPT",
}
# Planar, since FFmpeg 8's accurate conversion to packed "rgb24" takes twice as long,
# and that to "rgb48le" is garbled.
_RGB_FORMATS: dict[np.dtype[Any], str] = {
    np.dtype(np.uint8): "gbrp",
    np.dtype(np.uint16): "gbrp16le",
}


def color_tags(frame: av.VideoFrame) -> tuple[int, int, int]:
    """Return the matrix, primaries and curve with which to write such a frame."""
    primaries, curve = frame.color_primaries, frame.color_trc
    if frame.format.is_rgb or frame.format.has_palette:  # Leave players no guess.
        primaries, curve = (
            BT709 if n == UNSPECIFIED else n for n in (primaries, curve)
        )
        return BT709, primaries, curve
    is_usable = frame.colorspace in _FFMPEG_MATRICES
    return frame.colorspace if is_usable else BT709, primaries, curve


def _with_neutral_chroma(grey: av.VideoFrame) -> av.VideoFrame:
    """Make a colour frame of limited range, since FFmpeg takes all grey as full."""
    layout = grey.format.name.replace("gray", "yuv444p")
    frame = av.VideoFrame(grey.width, grey.height, layout)
    frame.color_range, frame.colorspace = ColorRange.MPEG, BT709
    luma, blue, red = channels_of(frame)
    luma[...] = channels_of(grey)[0]
    blue[...] = red[...] = 2 ** (grey.format.components[0].bits - 1)
    return frame


class Converter:
    """Converts frames on the calling thread, which already runs beside others."""

    def __init__(self) -> None:
        self._reformatter = VideoReformatter()
        self._tagging: av.filter.Graph | None = None

    def to_rgb(
        self, frame: av.VideoFrame, shape: tuple[int, int], dtype: np.dtype[Any]
    ) -> Array:
        """Return a frame as an RGB array of this shape and type."""
        if (
            frame.format.name.startswith("gray")
            and frame.color_range == ColorRange.MPEG
        ):
            frame = _with_neutral_chroma(frame)
        matrix = frame.colorspace
        if frame.format.is_rgb or matrix in (_IDENTITY, _RESERVED):
            frame.colorspace = UNSPECIFIED
        elif matrix == _YCGCO:
            return self._from_ycgco(frame, shape, dtype)
        elif matrix not in _FFMPEG_MATRICES:
            name = _MATRIX_NAMES.get(matrix, f"number {matrix}")
            raise FileError(
                f"FFmpeg cannot convert its colour matrix ({name}) to RGB. Export it "
                "with the BT.709 or BT.2020 matrix first."
            )
        rgb = self._convert(frame, shape, _RGB_FORMATS[dtype])
        return np.dstack(channels_of(rgb))

    def from_rgb(self, pixels: Array, encoder: Any) -> av.VideoFrame:
        """Return an RGB array as a frame of limited range, as an encoder takes it."""
        shape, layout = pixels.shape[:2], _RGB_FORMATS[pixels.dtype]
        if pixels.dtype == np.uint8:  # This takes no copy.
            frame = av.VideoFrame.from_numpy_buffer(
                np.ascontiguousarray(pixels), "rgb24"
            )
        else:  # PyAV's `from_ndarray` takes ten times as long.
            frame = av.VideoFrame(shape[1], shape[0], layout)
            for index, channel in enumerate(channels_of(frame)):
                channel[...] = pixels[..., index]
        frame = self._with_chroma_site(frame)
        frame.colorspace = encoder.colorspace
        shape = encoder.height, encoder.width
        return self._convert(frame, shape, encoder.pix_fmt, ColorRange.MPEG)

    def _with_chroma_site(self, frame: av.VideoFrame) -> av.VideoFrame:
        """Tag a frame, which PyAV cannot. Untagged, it would get centred chroma."""
        if self._tagging is None:
            self._tagging = graph = av.filter.Graph()
            size, layout = f"{frame.width}x{frame.height}", frame.format.name
            graph.link_nodes(
                graph.add("buffer", video_size=size, pix_fmt=layout, time_base="1/1"),
                graph.add("setparams", chroma_location=CHROMA_SITE),
                graph.add("buffersink"),
            ).configure()
        self._tagging.vpush(frame)
        return self._tagging.vpull()

    def _convert(
        self,
        frame: av.VideoFrame,
        shape: tuple[int, int],
        pixel_format: str,
        color_range: int | None = None,
    ) -> av.VideoFrame:
        return self._reformatter.reformat(
            frame, shape[1], shape[0], pixel_format,
            interpolation=_ACCURATE, dst_color_range=color_range, threads=1,
        )  # fmt: skip

    def _from_ycgco(
        self, frame: av.VideoFrame, shape: tuple[int, int], dtype: np.dtype[Any]
    ) -> Array:
        """Apply the matrix here. FFmpeg only enlarges the chroma and sets the range."""
        frame.colorspace = UNSPECIFIED
        full = self._convert(frame, shape, "yuv444p16le", ColorRange.JPEG)
        luma, green, orange = np.array(channels_of(full)) / np.float32(65535)
        green, orange = green - 0.5, orange - 0.5
        rgb = np.dstack([luma - green + orange, luma + green, luma - green - orange])
        return np.asarray(np.rint(rgb.clip(0, 1) * np.iinfo(dtype).max), dtype)
