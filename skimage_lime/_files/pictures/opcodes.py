"""The corrections that a DNG asks its reader to make, which LibRaw does not.

The DNG specification calls them opcodes. Those for the lens's shading are read, as
grids of gains, and the user is told of the others.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import tifffile

from ..._types import Array, Float32
from ..notes import note

# The tags of the lists for the stored values, the linear ones, and the demosaiced ones.
_STORED, _LINEAR, _DEMOSAICED = 51008, 51009, 51022
_NAMES = dict(
    enumerate(
        (
            "WarpRectilinear", "WarpFisheye", "FixVignetteRadial",
            "FixBadPixelsConstant", "FixBadPixelsList", "TrimBounds", "MapTable",
            "MapPolynomial", "GainMap", "DeltaPerRow", "DeltaPerColumn", "ScalePerRow",
            "ScalePerColumn", "WarpRectilinear2",
        ),
        start=1,
    )
)  # fmt: skip
_LOSSY_JPEG = 34892
_GAIN_MAP_HEADER = struct.Struct(">4i6I4dI")
# A radial gain is sampled on a grid of this many points a side.
_RADIAL_POINTS = 65
# No lens loses six stops, so more is damage.
_MAX_GAIN = 64


class Axis(NamedTuple):
    """The rows or columns that a grid covers, and where its points lie among them."""

    covered: range
    points: Array

    def covers(self, places: Array) -> Array:
        """Tell which of these places get a gain."""
        start, stop, step = self.covered.start, self.covered.stop, self.covered.step
        is_within = (start <= places) & (places < stop)
        return np.asarray(is_within & ((places - start) % step == 0))

    def weights(self, places: Array) -> Float32:
        """Return each point's share, by linear interpolation, in each place's gain."""
        indices = np.arange(len(self.points), dtype=np.float32)
        between = np.interp(places, self.points, indices).astype(np.float32)
        shares = (1 - abs(between - indices[:, None])).clip(0, 1)
        return np.asarray(shares * self.covers(places))


class Shading(NamedTuple):
    """Gains of shape (rows, columns, planes), for some of a sensor's samples.

    Before demosaicing, a mosaic is one plane. After it, each colour is one.
    """

    gains: Float32
    rows: Axis
    cols: Axis
    planes: range
    demosaiced: bool

    def apply(self, light: Float32, rows: Array, cols: Array, plane: int) -> None:
        """Multiply the samples of a plane that lie in these rows and columns."""
        is_covered = self.rows.covers(rows).any() and self.cols.covers(cols).any()
        if is_covered and plane in self.planes:
            excess = self.gains[..., min(plane, self.gains.shape[2] - 1)] - 1
            gain = self.rows.weights(rows).T @ excess @ self.cols.weights(cols)
            gain += 1
            light *= gain


def read_shading(sensor: tifffile.TiffPage, shape: tuple[int, int]) -> list[Shading]:
    """Return the gains for an active area of this shape, and note all other opcodes."""
    readers = {"GainMap": _read_gain_map, "FixVignetteRadial": _read_vignette}
    found, skipped = [], []
    for tag in _STORED, _LINEAR, _DEMOSAICED:
        for name, content in _opcodes(sensor, tag):
            if name in readers and tag != _STORED:
                try:
                    shading = readers[name](content, shape, tag == _DEMOSAICED)
                    if not (
                        shading.gains.min() > 0 and shading.gains.max() < _MAX_GAIN
                    ):
                        raise ValueError("impossible gains")
                    found.append(shading)
                except (ValueError, struct.error):
                    skipped.append(f"a damaged {name}")
            # LibRaw applies this one itself, as it decodes a lossy DNG.
            elif (name, sensor.compression) != ("MapPolynomial", _LOSSY_JPEG):
                skipped.append(name)
    if skipped:
        note(
            "These of its corrections (DNG opcodes) were not applied: "
            f"{', '.join(dict.fromkeys(skipped))}. A RAW editor's TIFF would have them."
        )
    return found


def maps_values(sensor: tifffile.TiffPage) -> bool:
    """Tell whether the values need a table or a polynomial, as lossy ones do."""
    names = {name for name, _ in _opcodes(sensor, _LINEAR)}
    return bool(names & {"MapTable", "MapPolynomial"})


def _opcodes(sensor: tifffile.TiffPage, tag: int) -> Iterator[tuple[str, bytes]]:
    """Yield each one's name and parameters. They are big-endian in every file."""
    data, at = sensor.tags.valueof(tag), 4
    while isinstance(data, bytes) and at + 16 <= len(data):
        number, size = struct.unpack_from(">I8xI", data, at)
        if number:  # Else it is padding.
            yield _NAMES.get(number, f"number {number}"), data[at + 16 : at + 16 + size]
        at += 16 + size


def _read_gain_map(content: bytes, shape: tuple[int, int], demosaiced: bool) -> Shading:
    fields = _GAIN_MAP_HEADER.unpack_from(content)
    starts, stops, (first_plane, num_planes), steps, counts, spacings, origins = (
        fields[at : at + 2] for at in range(0, 14, 2)
    )
    gains = np.frombuffer(content, ">f4", offset=_GAIN_MAP_HEADER.size)
    gains = gains.reshape(*counts, fields[-1]).astype(np.float32)
    if not (gains.size and np.isfinite([spacings, origins]).all()):
        raise ValueError("no grid")
    is_whole = starts == stops  # An empty area stands for the whole picture.
    rows, cols = (
        Axis(
            range(starts[n], shape[n] if is_whole else stops[n], steps[n]),
            # From fractions of the picture to the indices of pixels, by their centres.
            (origins[n] + spacings[n] * np.arange(counts[n])) * shape[n] - 0.5,
        )
        for n in (0, 1)
    )
    planes = range(first_plane, first_plane + num_planes)
    return Shading(gains, rows, cols, planes, demosaiced)


def _read_vignette(content: bytes, shape: tuple[int, int], demosaiced: bool) -> Shading:
    """Sample ``1 + k0 r**2 + ... + k4 r**10``, where r is 1 in the farthest corner."""
    *terms, center_col, center_row = struct.unpack(">7d", content)
    rows, cols = (
        Axis(range(size), np.linspace(0, size, _RADIAL_POINTS) - 0.5) for size in shape
    )
    down = rows.points + 0.5 - center_row * shape[0]
    across = cols.points + 0.5 - center_col * shape[1]
    squares = down[:, None] ** 2 + across**2
    gains = np.polyval([*terms[::-1], 1], squares / squares.max()).astype(np.float32)
    return Shading(gains[..., None], rows, cols, range(4), demosaiced)
