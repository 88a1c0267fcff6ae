"""Read from the tags of a RAW file what LibRaw leaves to its caller."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import tifffile
from tifffile import COMPRESSION, PHOTOMETRIC

from ..._shared.extras import import_extra
from ..errors import FileError, check_pixel_count
from .opcodes import Shading, maps_values, read_shading
from .tiff import is_whole, open_plainly

_SENSORS = (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)
_BASELINE_EXPOSURE, _EXPOSURE_OFFSET = 50730, 51109
_CROP_ORIGIN, _CROP_SIZE = 50719, 50720
_ACTIVE_AREA = 50829
# Make, model, orientation and the colour filters; DNG's own tags follow the last.
_CAMERA_TAGS, _FIRST_DNG_TAG = (271, 272, 274, 33421, 33422), 50706
_INTERLEAVING = (50975, 52547)
# No camera asks for more stops than this, so more is damage.
_MAX_STOPS = 10


class Rendering(NamedTuple):
    """The gains that a DNG asks for, and the rows and columns that it would show.

    Places are counted from the `origin` of the sensor's active area.
    """

    gain: float = 1.0
    shading: Sequence[Shading] = ()
    origin: tuple[int, int] = (0, 0)
    rows: slice = slice(None)
    cols: slice = slice(None)


def holds_sensor_data(path: Path) -> bool:
    """Tell a RAW file from a TIFF."""
    try:
        with path.open("rb") as file, open_plainly(file) as tiff:
            return tiff.pages.first.is_dng or _sensor_page(tiff) is not None
    except Exception:  # Damage can raise anything, and the reader will report it.
        return False


def open_tiff(file: BinaryIO) -> tifffile.TiffFile | None:
    """Open a RAW file as the TIFF that most of them are."""
    try:
        tiff = open_plainly(file)
        _sensor_page(tiff)
    except Exception:  # The others fail in many ways.
        return None
    return tiff


def scanned_page(tiff: tifffile.TiffFile) -> tifffile.TiffPage | None:
    """Return the full-size RGB picture of a file that has no sensor data."""
    if tiff.pages.first.is_dng or _sensor_page(tiff) is not None:
        return None
    page = max(_pages(tiff), key=_area)
    return page if page.photometric == PHOTOMETRIC.RGB and not page.is_reduced else None


def read_rendering(tiff: tifffile.TiffFile) -> Rendering:
    """Return how a DNG is meant to be shown."""
    first, sensor = tiff.pages.first, _sensor_page(tiff)
    if not first.is_dng or sensor is None:
        return Rendering()
    if not is_whole(sensor):  # LibRaw would print that itself.
        raise ValueError("it ends before its picture does")
    stops = sum(_numbers(first, _BASELINE_EXPOSURE) + _numbers(first, _EXPOSURE_OFFSET))
    gain = 2**stops if abs(stops) <= _MAX_STOPS else 1.0
    area = [int(edge) for edge in _numbers(sensor, _ACTIVE_AREA)]
    if len(area) != 4:
        area = [0, 0, sensor.imagelength, sensor.imagewidth]
    top, left, bottom, right = area
    whole = Rendering(
        gain, read_shading(sensor, (bottom - top, right - left)), (top, left)
    )
    origin, size = (
        _numbers(sensor, _CROP_ORIGIN) or [0, 0],
        _numbers(sensor, _CROP_SIZE),
    )
    if len(origin) != 2 or len(size) != 2:
        return whole
    cols, rows = (
        slice(round(start), round(start + length))
        for start, length in zip(origin, size, strict=True)
    )
    return whole._replace(rows=rows, cols=cols)


def for_libraw(tiff: tifffile.TiffFile, max_pixels: int) -> BinaryIO | None:
    """Return an uncompressed copy of a DNG in JPEG XL, which LibRaw cannot decode."""
    sensor = _sensor_page(tiff)
    if sensor is None or sensor.compression != COMPRESSION.JPEGXL_DNG:
        return None
    check_pixel_count(_area(sensor), max_pixels)
    is_interleaved = any(sensor.tags.valueof(tag, 1) > 1 for tag in _INTERLEAVING)
    if is_interleaved or maps_values(sensor):
        raise FileError(
            "This DNG is compressed with JPEG XL in a way that LibRaw cannot develop. "
            "Export it as TIFF, or as a DNG of version 1.4, first."
        )
    import_extra("imagecodecs", extra="cli", purpose="A DNG in JPEG XL")
    tags = {
        tag.code: tag.astuple()
        for page in (tiff.pages.first, sensor)
        for tag in page.tags
        if tag.code in _CAMERA_TAGS or tag.code >= _FIRST_DNG_TAG
    }
    copy = io.BytesIO()
    tifffile.imwrite(
        copy,
        sensor.asarray(),
        byteorder=tiff.byteorder,
        photometric=sensor.photometric,
        planarconfig="contig" if sensor.samplesperpixel > 1 else None,
        metadata=None,
        extratags=list(tags.values()),
    )
    copy.seek(0)
    return copy


def _pages(tiff: tifffile.TiffFile) -> Iterator[tifffile.TiffPage]:
    first = tiff.pages.first
    yield from (page.aspage() for page in (first, *(first.pages or ())))


def _sensor_page(tiff: tifffile.TiffFile) -> tifffile.TiffPage | None:
    sensors = (page for page in _pages(tiff) if page.photometric in _SENSORS)
    return max(sensors, key=_area, default=None)


def _area(page: tifffile.TiffPage) -> int:
    return page.imagelength * page.imagewidth


def _numbers(page: tifffile.TiffPage, code: int) -> list[float]:
    if (tag := page.tags.get(code)) is None:
        return []
    values: Any = tag.value if isinstance(tag.value, tuple) else (tag.value,)
    if tag.dtype not in (tifffile.DATATYPE.RATIONAL, tifffile.DATATYPE.SRATIONAL):
        return list(values)
    return [a / b if b else 0 for a, b in zip(values[::2], values[1::2], strict=True)]
