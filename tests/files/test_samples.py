"""Each public format sample gives the library's result on its true pixels."""

from pathlib import Path

import numpy as np
import pillow_heif
import png
import pytest
import rawpy
import tifffile
from PIL import Image, ImageOps, ImageSequence

from .samples import brightened, load_png, mean_error

# The solve is not what is tested here, and some samples have 12 megapixels.
MAX_SIZE = 100


def decode_with_pillow(path):
    with Image.open(path) as image:
        mode = "RGBA" if image.has_transparency_data else "RGB"
        mode = "L" if image.mode == "L" else mode
        frames = ImageSequence.Iterator(image)
        return [ImageOps.exif_transpose(frame).convert(mode) for frame in frames]


def decode_tiff(path):
    with tifffile.TiffFile(path) as tiff:
        page = tiff.pages.first
        if page.bitspersample <= 8:
            return decode_with_pillow(path)
        pixels = page.asarray()
    if page.extrasamples == (tifffile.EXTRASAMPLE.ASSOCALPHA,):
        straight = pixels[..., :3] * 65535.0 / np.maximum(pixels[..., 3:], 1)
        pixels[..., :3] = np.rint(straight.clip(0, 65535))
    return [pixels.clip(0) / 4 if pixels.dtype.kind == "f" else pixels]


def decode_heic(path):
    heif = pillow_heif.open_heif(path, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    pixels = np.array(heif)
    if heif.info["bit_depth"] == 10:
        pixels = np.rint(pixels * (65535 / 1023)).astype(np.uint16)
    return [pixels]


def decode_raw(path):
    with rawpy.imread(str(path)) as raw:
        options = {"use_camera_wb": True, "no_auto_bright": True, "output_bps": 16}
        return [raw.postprocess(gamma=(2.4, 12.92), adjust_maximum_thr=0, **options)]


DECODERS = {
    "avif": decode_with_pillow,
    "exif": decode_with_pillow,
    "heic": decode_heic,
    "jpeg": decode_with_pillow,
    "png": lambda path: [load_png(path)],
    "raw": decode_raw,
    "tiff": decode_tiff,
    "webp": decode_with_pillow,
}


@pytest.mark.parametrize("kind", DECODERS)
def test_samples(run, data_dir, kind):
    paths = sorted((data_dir / "formats" / kind).iterdir())
    assert paths
    for path in paths:
        if kind == "png":  # These declare linear light, which has tests of its own.
            chunks = png.Reader(bytes=path.read_bytes()).chunks()
            with (path := Path(path.name)).open("wb") as file:
                png.write_chunks(file, [each for each in chunks if each[0] != b"gAMA"])
        options = ["--data-range", 4] if "32bit" in path.name else []
        result = run(
            path, "-o", "b.tif", "--overwrite", "--max-size", MAX_SIZE, *options
        )
        assert result.status == 0, result
        with tifffile.TiffFile("b.tif") as tiff:
            for page, pixels in zip(tiff.pages, DECODERS[kind](path), strict=True):
                expected = brightened(pixels, max_size=MAX_SIZE)
                assert page.dtype == expected.dtype, path.name
                if kind == "raw":  # Mending its noise moves it by under half a level.
                    assert mean_error(page.asarray(), expected) < 128, path.name
                else:
                    # The colour under full transparency is no part of the picture.
                    has_alpha = expected.ndim == 3 and expected.shape[2] in (2, 4)
                    seen = expected[..., -1] > 0 if has_alpha else ...
                    assert np.array_equal(page.asarray()[seen], expected[seen]), (
                        path.name
                    )
