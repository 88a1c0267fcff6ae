"""TIFF files with many pages, and with chains of pages that never end."""

import struct
from pathlib import Path

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image, TiffImagePlugin

from skimage_lime._files import formats
from skimage_lime._files.pictures.reading import read_picture

from .samples import srgb_profile

# Zeiss's tag, with its magic number. tifffile visits all pages as it opens such a file.
LSM = (34412, "B", 512, struct.pack("<Ii", 0x0400494C, 512).ljust(512, b"\0"), True)


@pytest.mark.parametrize(
    ("count", "back_to", "options"),
    [
        (1, 0, {}),
        (3, 1, {"imagej": True}),
        (120, 110, {}),
        (120, 0, {"extratags": [LSM], "compression": "zlib"}),
    ],
)
def test_pages_that_loop_are_read_once(run, count, back_to, options):
    pages = np.arange(count, dtype=np.uint8)[:, None, None] * np.ones((5, 6), np.uint8)
    tifffile.imwrite("a.tif", pages, photometric="minisblack", **options)
    with tifffile.TiffFile("a.tif", is_lsm=False) as tiff:
        link, target = tiff.pages.next_page_offset, tiff.pages[back_to].offset
    data = bytearray(Path("a.tif").read_bytes())
    struct.pack_into("<I", data, link, target)
    Path("a.tif").write_bytes(data)
    assert f"damaged after page {count}" in run("a.tif", "--gamma", 0).errors[0]
    with tifffile.TiffFile("a_enhanced.tif") as tiff:
        assert_array_equal([page.asarray() for page in tiff.pages], pages)


@pytest.mark.parametrize("mode", ["1", "P"])
@pytest.mark.parametrize("compression", ["raw", "tiff_lzw"])
def test_each_page_is_visited_a_few_times(monkeypatch, dusk, mode, compression):
    pages = [Image.fromarray(2 * dusk[n : n + 9]).convert(mode) for n in range(40)]
    pages[0].save(
        "a.tif", save_all=True, append_images=pages[1:], compression=compression
    )
    directory, visits = TiffImagePlugin.ImageFileDirectory_v2, []
    load = directory.load
    monkeypatch.setattr(directory, "load", lambda *given: visits.append(load(*given)))
    picture = read_picture(Path("a.tif"), formats.TIFF, 10**6)
    assert len(visits) < 6 * len(pages)
    for page, saved in zip(picture.pages, pages, strict=True):
        assert_array_equal(page.pixels, saved.convert("L" if mode == "1" else "RGB"))


def test_a_page_inherits_nothing_from_the_one_before():
    indices = np.arange(6, dtype=np.uint8).reshape(2, 3)
    ramp = np.tile(np.arange(256, dtype=np.uint16) * 257, (3, 1))
    with tifffile.TiffWriter("a.tif") as tiff:
        turned = [(274, "H", 1, 3, True)]
        tiff.write(indices, colormap=ramp, iccprofile=srgb_profile(), extratags=turned)
        tiff.write(indices)
        tiff.write(indices.T, colormap=ramp[:, ::-1])
    first, _, last = read_picture(Path("a.tif"), formats.TIFF, 100).pages
    assert_array_equal(first.pixels[..., 0], indices[::-1, ::-1])
    assert_array_equal(last.pixels[..., 0], 255 - indices.T)
    assert (bool(first.icc_profile), last.icc_profile) == (True, None)
