"""Make and read test files, by other means than the command's own."""

import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pillow_heif
import png
import tifffile
from PIL import Image, ImageCms

from skimage_lime import lime_enhance

COMMAND = [sys.executable, "-m", "skimage_lime"]


def brightened(pixels, dtype=None, **keywords):
    """What the library makes of these pixels, in their own type."""
    pixels = np.asanyarray(pixels)
    return lime_enhance(pixels, dtype=dtype or pixels.dtype.type, **keywords)


def listing(folder="."):
    """The names of all the files below a folder, hidden ones included."""
    paths = Path(folder).rglob("*")
    return {path.relative_to(folder).as_posix() for path in paths if path.is_file()}


def load(path):
    with Image.open(path) as image:
        return np.asarray(image)


def load_png(path):
    """Decode with PyPNG, which keeps all 16 bits."""
    width, height, rows, info = png.Reader(bytes=Path(path).read_bytes()).asDirect()
    dtype = np.uint16 if info["bitdepth"] == 16 else np.uint8
    pixels = np.array(list(rows), dtype).reshape(height, width, -1)
    if info["bitdepth"] < 8:
        pixels *= 255 // (2 ** info["bitdepth"] - 1)
    return pixels[..., 0] if pixels.shape[2] == 1 else pixels


def save_png(path, pixels, **options):
    height, width, num_channels = np.atleast_3d(pixels).shape
    writer = png.Writer(
        width,
        height,
        greyscale=num_channels < 3,
        alpha=num_channels in (2, 4),
        bitdepth=8 * pixels.itemsize,
        **options,
    )
    with Path(path).open("wb") as file:
        writer.write(file, pixels.reshape(height, -1).tolist())


def save_heic(path, pixels):
    mode = "RGB;16" if pixels.dtype == np.uint16 else "RGB"
    pillow_heif.from_bytes(mode, pixels.shape[1::-1], pixels.tobytes()).save(path)


def save_dng(path, rgb, camera=(), sensor=()):
    """Sample a picture through a Bayer filter, behind a preview as cameras do."""
    mosaic = rgb[..., 1].astype(np.uint16) * 16
    mosaic[::2, ::2] = rgb[::2, ::2, 0].astype(np.uint16) * 16
    mosaic[1::2, 1::2] = rgb[1::2, 1::2, 2].astype(np.uint16) * 16
    with tifffile.TiffWriter(path) as tiff:
        camera = [*camera, (271, "s", 0, "Maker", 1), (50706, "B", 4, (1, 4, 0, 0), 1)]
        tiff.write(rgb[::8, ::8], subfiletype=1, subifds=1, extratags=camera)
        sensor = [
            *sensor,
            (33421, "H", 2, (2, 2), 1),
            (33422, "B", 4, (0, 1, 1, 2), 1),
            (50717, "H", 1, 4080, 1),
        ]
        tiff.write(mosaic, photometric="cfa", extratags=sensor)


def with_channels(rgb, num_channels):
    """Grey, grey and alpha, RGB or RGBA; the alpha is a ramp."""
    ramp = np.linspace(0, np.iinfo(rgb.dtype).max, rgb.shape[1]).astype(rgb.dtype)
    colors = rgb[..., 2] if num_channels < 3 else rgb
    alpha = np.broadcast_to(ramp, rgb.shape[:2])
    return colors if num_channels % 2 else np.dstack([colors, alpha])


def in_low_bits(pixels):
    """A 16-bit picture that would lose much if cut to 8 bits."""
    return pixels.astype(np.uint16) * np.uint16(61)


def srgb_profile():
    return ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def grey_ink_profile():
    """A CMYK profile by which pure cyan is the grey of sRGB level 119."""
    ramp, one = bytes(range(256)), 1 << 16
    table = b"mft1" + bytes([0, 0, 0, 0, 4, 3, 2, 0])
    table += struct.pack(">9i", one, 0, 0, 0, one, 0, 0, 0, one)
    grey, black = bytes([128, 128, 128]), bytes([0, 128, 128])
    table += 4 * ramp + grey * (2**4 - 1) + black + 3 * ramp
    header = struct.pack(">I4xI", 144 + len(table), 0x02100000) + b"prtrCMYKLab "
    header = (header + bytes(12) + b"acsp").ljust(128, b"\0")
    return header + struct.pack(">I4sII", 1, b"A2B0", 144, len(table)) + table


def mean_error(actual, expected):
    assert actual.shape == expected.shape
    return np.abs(actual.astype(float) - expected).mean()


def remarks(errors):
    """The command's lines, without the one that depends on the compile cache."""
    return [line for line in errors.splitlines() if "Compiling" not in line]


def run_python(script, *words, **options):
    """Run a script in a new process."""
    command = [sys.executable, "-c", script, *words]
    return subprocess.run(command, capture_output=True, text=True, **options)
