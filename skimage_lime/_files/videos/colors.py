"""Convert between FFmpeg's frames and RGB arrays."""

from typing import Any

import av
import numpy as np
from av.video.reformatter import ColorRange, Interpolation, VideoReformatter

from ..._compute.packed import interleave
from ..._types import Array
from ..encoding import BT709, UNSPECIFIED
from ..errors import FileError
from ..frame_planes import channels_of
from .yuv import MATRICES, to_yuv

# FFmpeg's quick conversion is off by a level or two, which brightening multiplies.
_ACCURATE = (
    Interpolation.BILINEAR
    | Interpolation.ACCURATE_RND
    | Interpolation.FULL_CHR_H_INT
    | Interpolation.FULL_CHR_H_INP
)
# H.273 numbers of matrices between RGB and luma and chroma.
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
    is_usable = frame.colorspace in MATRICES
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
        elif matrix not in MATRICES:
            name = _MATRIX_NAMES.get(matrix, f"number {matrix}")
            raise FileError(
                f"FFmpeg cannot convert its colour matrix ({name}) to RGB. Export it "
                "with the BT.709 or BT.2020 matrix first."
            )
        rgb = self._convert(frame, shape, _RGB_FORMATS[dtype])
        pixels = np.empty((*shape, 3), dtype)
        red, green, blue = map(np.ravel, channels_of(rgb))
        interleave(red, green, blue, pixels.ravel())
        return pixels

    def from_rgb(self, pixels: Array, encoder: Any) -> av.VideoFrame:
        """Return an RGB array as a frame of limited range, as an encoder takes it."""
        shape = encoder.height, encoder.width
        if pixels.shape[:2] != shape:
            height, width, _ = pixels.shape
            frame = av.VideoFrame(width, height, _RGB_FORMATS[pixels.dtype])
            for index, channel in enumerate(channels_of(frame)):
                channel[...] = pixels[..., index]
            pixels = self.to_rgb(frame, shape, pixels.dtype)
        return to_yuv(pixels, encoder.pix_fmt, encoder.colorspace)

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
