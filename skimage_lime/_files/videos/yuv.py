"""Turn RGB into the luma and chroma of limited range that an encoder takes.

FFmpeg takes four times as long, which is a twentieth of the time from file to file.
"""

import av
import numpy as np
from av.video.reformatter import ColorRange

from ..._compute.jit import helper, kernel, read_only
from ..._types import Array, Float32
from ..encoding import BT709, UNSPECIFIED

# Where a sample of chroma lies among its pixels. Players assume so, whatever the tag.
CHROMA_SITE = "left"
_BT601 = 0.299, 0.114
# The shares of red and blue in the luma, by the number of the matrix in ITU-T H.273.
MATRICES = {
    BT709: (0.2126, 0.0722),
    UNSPECIFIED: _BT601,
    4: (0.30, 0.11),
    5: _BT601,
    6: _BT601,
    7: (0.212, 0.087),
    9: (0.2627, 0.0593),
}


def to_yuv(pixels: Array, layout: str, matrix: int) -> av.VideoFrame:
    """Return (M, N, 3) unsigned integers as a planar frame of 4:2:0 or 4:4:4."""
    num_rows, num_cols, _ = pixels.shape
    frame = av.VideoFrame(num_cols, num_rows, layout)
    frame.colorspace, frame.color_range = matrix, ColorRange.MPEG
    red, blue = MATRICES[matrix]
    luma = np.array([red, 1 - red - blue, blue])
    chroma = ([[0, 0, 1], [1, 0, 0]] - luma) / [[2 - 2 * blue], [2 - 2 * red]]
    white = 255 << 8 * (pixels.itemsize - 1)  # As FFmpeg decodes it: not 65535.
    # In 8 bits, luma runs from 16 to 235, and chroma 112 to either side of 128.
    weights = np.vstack([219 * luma, 224 * chroma]) / white
    unit = 2 ** (frame.format.components[0].bits - 8)
    terms = (unit * np.c_[weights, (16, 128, 128)]).astype(np.float32)

    rows = read_only(np.ascontiguousarray(pixels).reshape(num_rows, -1))
    lines = np.empty((3, num_cols + 2), np.float32)
    kind = np.uint8 if unit == 1 else np.uint16
    planes = [
        np.frombuffer(memoryview(x), kind).reshape(x.height, -1) for x in frame.planes
    ]
    _convert(rows, terms, 2 if "420" in layout else 1, lines, *planes)
    return frame


@kernel
def _convert(
    rows: Array,
    terms: Float32,
    step: int,
    lines: Float32,
    lumas: Array,
    blues: Array,
    reds: Array,
) -> None:
    """Fill the planes, with a sample of chroma for `step` x `step` pixels."""
    num_cols = rows.shape[1] // 3
    for index in range(len(blues)):
        upper, lower = step * index, min(step * index + step - 1, len(rows) - 1)
        for row in range(upper, lower + 1):
            pixels, luma = rows[row], lumas[row]
            for col in range(num_cols):
                luma[col] = _rounded(_mix(terms[0], pixels, col))
        for axis in range(1, 3):
            line, out = lines[axis], blues[index] if axis == 1 else reds[index]
            own, above, below = terms[axis], rows[upper], rows[lower]
            for col in range(num_cols):
                line[col + 1] = _mix(own, above, col) + _mix(own, below, col)
            line[0], line[-1] = line[1], line[-2]
            if step == 1:
                for col in range(num_cols):
                    out[col] = _rounded(line[col + 1] * np.float32(1 / 2))
            else:
                for col in range((num_cols + 1) // 2):
                    sides, middle = line[2 * col] + line[2 * col + 2], line[2 * col + 1]
                    out[col] = _rounded((sides + middle + middle) * np.float32(1 / 8))


@helper
def _mix(terms: Float32, pixels: Array, col: int) -> np.float32:
    red, green = np.float32(pixels[3 * col]), np.float32(pixels[3 * col + 1])
    blue = np.float32(pixels[3 * col + 2])
    return np.float32(terms[0] * red + terms[1] * green + terms[2] * blue + terms[3])


@helper
def _rounded(value: np.float32) -> np.int32:
    return np.int32(value + np.float32(0.5))
