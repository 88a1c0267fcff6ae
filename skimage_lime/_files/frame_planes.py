"""See the planes of one of FFmpeg's frames as arrays."""

from typing import Any

import numpy as np

from .._types import Array


def channels_of(frame: Any, kind: str = "u") -> list[Array]:
    """Return a view of each channel of a planar frame, in the order of RGB or YUV.

    `kind` is NumPy's letter for the values. No channel may be subsampled.
    """
    layout = frame.format
    order = ">" if layout.is_big_endian else "<"
    dtype = np.dtype(f"{order}{kind}{-(-layout.components[0].bits // 8)}")
    channels = []
    for component in layout.components:
        plane = frame.planes[component.plane]
        rows = np.frombuffer(plane, dtype).reshape(frame.height, -1)[:, : frame.width]
        channels.append(rows[::-1] if plane.line_size < 0 else rows)
    return channels
