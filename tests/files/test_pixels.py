"""Pictures of every kind are decoded rightly, and written at their own depth."""

import struct
from pathlib import Path

import imagecodecs
import numpy as np
import pillow_heif
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageSequence

from .samples import (
    brightened,
    grey_ink_profile,
    in_low_bits,
    load,
    load_png,
    mean_error,
    save_dng,
    save_png,
    with_channels,
)


@pytest.mark.parametrize("num_channels", [1, 2, 3, 4])
@pytest.mark.parametrize("deep", [False, True])
@pytest.mark.parametrize("suffix", [".png", ".tif"])
def test_depth_and_channels_are_kept(succeed, dusk, num_channels, deep, suffix):
    pixels = with_channels(in_low_bits(dusk) if deep else dusk, num_channels)
    save_png("a.png", pixels, interlace=True)
    succeed("a.png", "-o", f"b{suffix}")
    succeed(f"b{suffix}", "-o", "c.png")
    once = load_png("b.png") if suffix == ".png" else tifffile.imread("b.tif")
    assert_array_equal(once, brightened(pixels), strict=True)
    assert_array_equal(load_png("c.png"), brightened(once), strict=True)


@pytest.mark.parametrize("num_channels", [1, 3])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_transparent_colour_becomes_alpha(succeed, dusk, num_channels, dtype):
    pixels = with_channels(
        dusk if dtype == np.uint8 else in_low_bits(dusk), num_channels
    )
    key = np.atleast_1d(pixels[0, 0])
    save_png("a.png", pixels, transparent=tuple(key.tolist()))
    succeed("a.png")
    alpha = (np.atleast_3d(pixels) != key).any(axis=2) * np.iinfo(dtype).max
    expected = brightened(np.dstack([pixels, alpha.astype(dtype)]))
    assert_array_equal(load_png("a_enhanced.png"), expected)


@pytest.mark.parametrize("suffix", ["png", "bmp", "gif", "tif"])
@pytest.mark.parametrize("mode", ["P", "1", "L"])
def test_palette_and_bilevel(succeed, dusk, suffix, mode):
    image = Image.fromarray(dusk).convert(mode)
    image.save(f"a.{suffix}")
    succeed(f"a.{suffix}", "-o", "b.png")
    result = np.atleast_3d(load("b.png"))
    expected = brightened(image.convert("RGB"))
    assert_array_equal(np.broadcast_to(result, expected.shape), expected)


@pytest.mark.parametrize(
    ("suffix", "options"), [("jpg", {"quality": 100}), ("tif", {})]
)
def test_cmyk(remark, dusk, suffix, options):
    Image.fromarray(dusk).convert("CMYK").save(f"a.{suffix}", **options)
    assert "CMYK" in remark(f"a.{suffix}", "-o", "b.png")
    assert mean_error(load("b.png"), brightened(dusk)) < 1.5


@pytest.mark.parametrize(
    "options",
    [
        {"byteorder": ">"},
        {"bigtiff": True},
        {"tile": (32, 32), "compression": "lzw"},
        {"planarconfig": "separate"},
    ],
    ids=lambda options: next(iter(options)),
)
def test_tiff_layouts(succeed, dusk, options):
    pixels = in_low_bits(dusk)
    stored = np.moveaxis(pixels, -1, 0) if "planarconfig" in options else pixels
    tifffile.imwrite("a.tif", stored, photometric="rgb", **options)
    succeed("a.tif")
    assert_array_equal(tifffile.imread("a_enhanced.tif"), brightened(pixels))


def test_16_bit_cmyk(remark, dusk):
    pixels = in_low_bits(dusk)
    inks = np.dstack([65535 - pixels, np.zeros_like(pixels[..., 0])])
    tifffile.imwrite("a.tif", inks, photometric="separated")
    assert "CMYK" in remark("a.tif")
    assert_array_equal(tifffile.imread("a_enhanced.tif"), brightened(pixels))


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_cmyk_goes_through_its_profile(remark, dtype):
    inks = np.full((8, 8, 4), (np.iinfo(dtype).max, 0, 0, 0), dtype)
    tifffile.imwrite(
        "a.tif", inks, photometric="separated", iccprofile=grey_ink_profile()
    )
    remark("a.tif", "--gamma", 0)
    with tifffile.TiffFile("a_enhanced.tif") as tiff:
        assert tiff.pages.first.iccprofile is None
        assert_allclose(tiff.asarray() / np.iinfo(dtype).max, 119 / 255, atol=0.01)


def test_lab(remark):
    Image.new("LAB", (8, 8), (128, 128, 128)).save("a.tif")
    assert "LAB" in remark("a.tif", "--gamma", 0)
    assert_allclose(load("a_enhanced.tif"), np.full((8, 8, 3), 119), atol=2)


def test_tiff_with_white_at_zero(succeed, dusk):
    grey = dusk[..., 2] * np.uint16(257)
    tifffile.imwrite("a.tif", 65535 - grey, photometric="miniswhite")
    succeed("a.tif")
    assert_array_equal(tifffile.imread("a_enhanced.tif"), brightened(grey))


def test_tiff_with_12_bits(succeed, dusk):
    grey = dusk[..., 2].astype(np.uint16) * 16
    packed = np.packbits(
        np.unpackbits(grey.astype(">u2")[..., None].view("u1"), 2)[..., 4:]
    )
    tifffile.imwrite("a.tif", grey, metadata=None)
    with tifffile.TiffFile("a.tif", mode="r+") as tiff:
        page = tiff.pages.first
        page.tags["BitsPerSample"].overwrite(12)
        page.tags["StripByteCounts"].overwrite(packed.size)
        tiff.filehandle.seek(page.dataoffsets[0])
        tiff.filehandle.write(packed.tobytes())
    succeed("a.tif")
    expected = brightened(grey, data_range=4095)
    assert mean_error(tifffile.imread("a_enhanced.tif"), expected) < 5


def test_premultiplied_alpha(succeed, dusk):
    straight = np.dstack([dusk / 255, np.full(dusk.shape[:2], 0.5)])
    stored = straight * [0.5, 0.5, 0.5, 1]
    tifffile.imwrite("a.tif", stored, photometric="rgb", extrasamples=["assocalpha"])
    succeed("a.tif")
    assert_array_equal(tifffile.imread("a_enhanced.tif"), brightened(straight))


def test_tiff_that_is_no_picture(fail):
    bands = np.zeros((8, 8, 6), np.uint16)
    tifffile.imwrite("a.tif", bands, photometric="minisblack", planarconfig="contig")
    assert "not a grey or RGB" in fail("a.tif")


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_floats_stay_floats(succeed, dusk, dtype):
    pixels = (dusk / 255).astype(dtype)
    tifffile.imwrite("a.tif", pixels, photometric="rgb")
    succeed("a.tif")
    result = tifffile.imread("a_enhanced.tif")
    assert_array_equal(result, brightened(pixels), strict=True)


@pytest.mark.parametrize("dtype", [np.float32, np.int16, np.uint32])
def test_values_that_need_a_range(fail, succeed, dusk, dtype):
    tifffile.imwrite("a.tif", dusk.astype(dtype), photometric="rgb")
    assert "--data-range" in fail("a.tif")
    succeed("a.tif", "--data-range", 255)
    result = tifffile.imread("a_enhanced.tif")
    white = 65535 if dtype == np.int16 else 1
    assert_allclose(result / white, brightened(dusk, float), atol=1e-4)


def test_floats_a_little_above_1(remark, dusk):
    tifffile.imwrite("a.tif", dusk / dusk.max() * 1.2, photometric="rgb")
    assert "--data-range 1.2" in remark("a.tif")


def test_nan(fail):
    tifffile.imwrite("a.tif", np.full((8, 8), np.nan))
    assert "NaN" in fail("a.tif")


def test_data_range_leaves_alpha_alone(succeed, dusk):
    pixels = with_channels(dusk.astype(np.uint16) * 16, 4)
    save_png("a.png", pixels)
    succeed("a.png", "--data-range", 4095)
    colors = np.ma.masked_array(pixels[..., :3], pixels[..., [3, 3, 3]] == 0)
    expected = np.dstack([brightened(colors, data_range=4095), pixels[..., 3]])
    assert_array_equal(load_png("a_enhanced.png"), expected)


@pytest.mark.parametrize(
    ("suffix", "limit"), [("bmp", 0), ("webp", 0), ("jpg", 2.5), ("avif", 2.5)]
)
def test_default_quality_is_high(succeed, photo, dusk, suffix, limit):
    photo("a.png")
    succeed("a.png", "--format", suffix)
    assert mean_error(load(f"a_enhanced.{suffix}"), brightened(dusk)) <= limit


@pytest.mark.parametrize("suffix", ["jpg", "webp", "avif", "heic"])
def test_lower_quality_is_smaller(succeed, photo, suffix):
    photo("a.jpg")
    succeed("a.jpg", "-o", high := Path(f"high.{suffix}"))
    succeed("a.jpg", "-o", low := Path(f"low.{suffix}"), "--quality", 20)
    assert low.stat().st_size < high.stat().st_size / 2


@pytest.mark.parametrize("num_channels", [1, 2, 3, 4])
@pytest.mark.parametrize("deep", [False, True])
def test_heic_both_ways(run, succeed, dusk, num_channels, deep):
    pixels = with_channels(dusk * np.uint16(257) if deep else dusk, num_channels)
    save_png("a.png", pixels)
    result = run("a.png", "-o", "b.heic")
    assert (result.status, len(result.errors)) == (0, deep)
    heif = pillow_heif.open_heif("b.heic", convert_hdr_to_8bit=False)
    assert heif.info["bit_depth"] == (10 if deep else 8)
    decoded, white = np.asarray(heif), np.iinfo(pixels.dtype).max
    if decoded.shape == pixels.shape:
        assert mean_error(decoded, brightened(pixels)) < 0.03 * white
    else:  # libheif gives grey with alpha as RGBA.
        assert mean_error(decoded[..., 2:], brightened(pixels)) < 0.03 * white
    succeed("b.heic", "-o", "c.png")
    assert mean_error(load_png("c.png"), brightened(decoded)) <= 0.001 * white


@pytest.mark.parametrize("bits", [10, 12])
def test_deep_avif_becomes_png(succeed, dusk, bits):
    pixels = dusk.astype(np.uint16)
    Path("a.avif").write_bytes(imagecodecs.avif_encode(pixels, 100, bitspersample=bits))
    succeed("a.avif")
    expected = brightened(pixels, data_range=2**bits - 1)
    assert mean_error(load_png("a_enhanced.png"), expected) < 10


@pytest.mark.parametrize("name", ["a.DNG", "a.tif"])
def test_raw_is_developed_not_previewed(succeed, dusk, name):
    save_dng(name, dusk)
    succeed(name, "--gamma", 0)
    with tifffile.TiffFile("a_enhanced.tif") as tiff:
        assert tiff.pages.first.tags["Make"].value == "Maker"
        developed = tiff.asarray()
    assert developed.dtype == np.uint16
    srgb = 1.055 * (dusk / 255) ** (1 / 2.4) - 0.055
    assert mean_error(developed / 65535, srgb) < 0.04


def test_wrong_suffix(succeed, dusk):
    save_png("a.jpg", in_low_bits(dusk))
    succeed("a.jpg")
    assert_array_equal(load_png("a_enhanced.png"), brightened(in_low_bits(dusk)))


def test_pages_of_different_kinds(succeed, remark, dusk):
    pages = [dusk, in_low_bits(dusk[:40, :, 0]), dusk[:, :30] / 255]
    with tifffile.TiffWriter("a.tif") as tiff:
        tiff.write(dusk[::8, ::8], subfiletype=1)
        for page in pages:
            tiff.write(page, photometric="rgb" if page.ndim == 3 else None)
    succeed("a.tif", "--save-map")
    with tifffile.TiffFile("a_enhanced.tif") as tiff:
        for result, page in zip(tiff.pages, pages, strict=True):
            assert_array_equal(result.asarray(), brightened(page), strict=True)
    with tifffile.TiffFile("a_enhanced_map.tif") as tiff:
        assert len(tiff.pages) == 3
    assert "first of 3 pages" in remark("a.tif", "-o", "b.jpg")


def animation(path):
    with Image.open(path) as image:
        frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(image)]
        return frames, image.info.get("loop")


@pytest.mark.parametrize("source", ["gif", "png", "webp", "avif"])
@pytest.mark.parametrize("target", ["gif", "png", "webp", "avif"])
def test_animation(run, dusk, source, target):
    first, *rest = (Image.fromarray(dusk[i : i + 32, :48]) for i in (0, 20, 40))
    durations = [50, 120, 200]
    first.save(f"a.{source}", save_all=True, append_images=rest, duration=durations)
    assert run(f"a.{source}", "-o", f"b.{target}", "--save-map").status == 0
    before, after = animation(f"a.{source}")[0], animation(f"b.{target}")[0]
    assert [frame.info["duration"] for frame in after] == durations
    for old, new in zip(before, after, strict=True):
        assert mean_error(np.asarray(new), brightened(old)) < 6
    assert len(animation("b_map.png")[0]) == 3


@pytest.mark.parametrize(
    ("options", "plays"), [({}, 1), ({"loop": 0}, 0), ({"loop": 2}, 3)]
)
def test_gif_plays_as_often_as_before(run, dusk, options, plays):
    frames = [Image.fromarray(dusk), Image.fromarray(dusk[::-1])]
    frames[0].save("a.gif", append_images=frames[1:], save_all=True, **options)
    run("a.gif", "-o", "b.png")
    run("a.gif", "-o", "b.gif")
    assert animation("b.png")[1] == plays
    assert animation("b.gif")[1] == options.get("loop")


def test_jpeg_with_a_further_picture(remark, photo, dusk):
    gain_map = Image.new("L", (10, 10))
    photo("a.jpg", format="MPO", save_all=True, append_images=[gain_map])
    assert "further picture" in remark("a.jpg", "-o", "b.png")
    assert_array_equal(load("b.png"), brightened(load("a.jpg")))


def test_stereo_jpeg_has_two_pages(succeed, photo, dusk):
    photo("a.jpg", format="MPO", save_all=True, append_images=[Image.fromarray(dusk)])
    data = bytearray(Path("a.jpg").read_bytes())
    primary, disparity = struct.pack("<I", 0x030000), struct.pack("<I", 0x020002)
    second_entry = data.index(primary, data.index(b"MPF\0") + 50) + 16
    data[second_entry : second_entry + 4] = disparity
    Path("a.jpg").write_bytes(data)
    succeed("a.jpg", "-o", "b.tif")
    with tifffile.TiffFile("b.tif") as tiff:
        assert len(tiff.pages) == 2


def test_lost_bits_are_announced(remark, dusk):
    save_png("a.png", in_low_bits(dusk))
    assert "16 bits became 8" in remark("a.png", "-o", "b.bmp")
    assert_array_equal(load("b.bmp"), brightened(in_low_bits(dusk), np.uint8))


@pytest.mark.parametrize("num_channels", [2, 4])
def test_lost_alpha_is_announced(remark, dusk, num_channels):
    pixels = with_channels(dusk, num_channels)
    save_png("a.png", pixels)
    assert "transparency" in remark("a.png", "-o", "b.bmp")
    colors, alpha = np.split(brightened(pixels) / 255, [-1], axis=2)
    on_white = np.squeeze(colors * alpha + 1 - alpha)
    assert_allclose(load("b.bmp"), 255 * on_white, atol=1)


def test_picture_too_wide_for_its_format(fail):
    Image.new("L", (17000, 1)).save("a.png")
    assert "16383 pixels" in fail("a.png", "-o", "b.webp")
