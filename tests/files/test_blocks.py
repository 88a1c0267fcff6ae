"""Each block of a picture's metadata is kept true, or is named as lost."""

import io
import re
import struct
from pathlib import Path

import imagecodecs
import numpy as np
import pillow_heif
import png
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import skimage_lime as sl
from skimage_lime._files.pictures import jxl

from .samples import brightened, load, load_png, mean_error, save_heic, srgb_profile
from .test_video_kinds import box, jpeg_of

NAMESPACES = (
    'xmlns:m="http://www.metadataworkinggroup.com/schemas/regions/" '
    'xmlns:MPReg="http://ns.microsoft.com/photo/1.2/t/Region#"'
)
# A face in rows 8 to 24 and columns 10 to 40, of 80 by 100.
AS_ATTRIBUTES = (
    '<m:AppliedToDimensions d:w="100" d:h="80"/>'
    '<m:Area a:x="0.25" a:y="0.2" a:w="0.3" a:h="0.2"/>'
    '<rdf:li MPReg:Rectangle="0.1, 0.1, 0.3, 0.2"/>'
)
AS_ELEMENTS = (
    "<m:AppliedToDimensions><d:w>100</d:w><d:h>80</d:h></m:AppliedToDimensions>"
    "<m:Area><a:x>0.25</a:x><a:y>0.2</a:y><a:w>0.3</a:w><a:h>0.2</a:h></m:Area>"
    "<MPReg:Rectangle>0.1, 0.1, 0.3, 0.2</MPReg:Rectangle>"
)


@pytest.mark.parametrize("regions", [AS_ATTRIBUTES, AS_ELEMENTS], ids=["attr", "elem"])
@pytest.mark.parametrize(
    ("name", "orientation"),
    [*(("a.jpg", n) for n in range(1, 9)), ("a.heic", 6), ("a.avif", 8), ("a.tif", 7)],
)
def test_regions_stay_on_their_faces(succeed, regions, name, orientation):
    pixels = np.zeros((80, 100, 3), np.uint8)
    pixels[8:24, 10:40] = 255
    image, exif = Image.fromarray(pixels), Image.Exif()
    exif[274] = orientation
    xmp = f"<rdf:Description {NAMESPACES}>{regions}</rdf:Description>".encode()
    if name == "a.heic":
        pillow_heif.from_pillow(image).save(name, exif=exif.tobytes(), xmp=xmp)
    elif name == "a.tif":
        image.convert("1").save(name, tiffinfo={274: orientation, 700: xmp})
    else:
        image.save(name, exif=exif, xmp=xmp)
    succeed(name, "-o", "b.png", "--gamma", 0)

    with Image.open("b.png") as result:
        text, size = result.info["xmp"].decode(), np.array(result.size)
        face = np.argwhere(np.asarray(result.convert("L")) > 128)[:, ::-1]
    start, end = face.min(axis=0) / size, (face.max(axis=0) + 1) / size

    def numbers(*names):
        found = (re.search(rf'{name}(?:="|>)([^"<]+)', text)[1] for name in names)
        return [float(part) for value in found for part in value.split(",")]

    assert numbers("d:w", "d:h") == list(size)
    assert_allclose(numbers("a:x", "a:y"), (start + end) / 2)
    assert_allclose(numbers("a:w", "a:h"), end - start)
    assert_allclose(numbers("Rectangle"), [*start, *(end - start)])


def segment(number, content):
    return struct.pack(">BBH", 0xFF, 0xE0 + number, 2 + len(content)) + content


@pytest.mark.parametrize(
    ("extra", "named"),
    [
        (segment(1, b"FLIR\0\1\0\0thermal") * 2, "APP1 FLIR."),
        (segment(4, b"\x1b[2J"), "APP4."),
        (
            segment(13, b"Photoshop 3.0\0" + b"8BIM\x04\x0a\0\0\0\0\0\1\1\0"),
            "Photoshop's copyright flag.",
        ),
    ],
    ids=["thermal", "binary", "copyright"],
)
def test_a_jpegs_other_segments_are_named(remark, photo, extra, named):
    photo("a.jpg", extra=extra)
    assert remark("a.jpg").endswith(f"not kept: {named}")


def test_other_blocks_are_named(remark, succeed, photo, dusk):
    photo("a.png", "a.jpg", "padded.jpg")
    chunks = list(png.Reader(bytes=Path("a.png").read_bytes()).chunks())
    with Path("a.png").open("wb") as file:
        png.write_chunks(file, [chunks[0], (b"caBX", b"signed"), *chunks[1:]])
    assert "chunk caBX" in remark("a.png")
    tifffile.imwrite("a.tif", dusk, extratags=[(42112, "s", 0, "<GDAL/>", True)])
    assert "tag GDAL_METADATA" in remark("a.tif")
    encoded = imagecodecs.jpegxl_encode(dusk, lossless=True, usecontainer=True)
    Path("b.jxl").write_bytes(bytes(encoded) + box(b"jumb", b"signed"))
    assert "box jumb" in remark("b.jxl")
    photo("c.gif", comment="mine")
    assert "its comment" in remark("c.gif", "-o", "c.png")
    for name, trailer in ("a.jpg", b"SEFH..SEFT"), ("padded.jpg", bytes(99)):
        Path(name).write_bytes(Path(name).read_bytes() + trailer)
    assert "the data after the picture" in remark("a.jpg")
    succeed("padded.jpg")


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "bmp", "webp", "avif", "heic"])
def test_resolution_is_kept_or_named(succeed, remark, photo, suffix):
    photo("a.jpg", dpi=(300, 300))
    if suffix in ("webp", "avif", "heic"):
        assert "(DPI)" in remark("a.jpg", "-o", f"b.{suffix}")
    else:
        succeed("a.jpg", "-o", f"b.{suffix}")
        with Image.open(f"b.{suffix}") as result:
            assert result.info["dpi"] == pytest.approx((300, 300), abs=0.1)


@pytest.mark.parametrize("is_listed", [True, False])
def test_a_preview_is_no_loss_but_a_depth_map_is(succeed, remark, dusk, is_listed):
    def save(name, second):
        if is_listed:
            others = [Image.fromarray(second)]
            Image.fromarray(dusk).save(name, "MPO", save_all=True, append_images=others)
        else:
            Path(name).write_bytes(jpeg_of(dusk) + jpeg_of(second))

    save("a.jpg", np.asarray(Image.fromarray(dusk).reduce(2)))
    succeed("a.jpg")
    save("b.jpg", 255 - dusk[::2, ::2, 0])
    assert "depth map" in remark("b.jpg")


@pytest.mark.parametrize("progressive", [False, True])
@pytest.mark.parametrize("start", [b"", b"\xff\xc4\0\x09", b"\xff\x40\xff\xd9"])
def test_a_panorama_with_no_end_but_its_makers_data(run, photo, progressive, start):
    photo("whole.jpg", progressive=progressive)
    data = Path("whole.jpg").read_bytes()[:-2]
    Path("a.jpg").write_bytes(data + start + np.random.default_rng(0).bytes(9000))
    result = run("a.jpg", "-o", "b.png")
    assert result.status == 0
    assert "the data after the picture" in result.errors[-1]
    assert_array_equal(load("b.png"), brightened(load("whole.jpg")))


def test_a_heic_without_pictures(dusk):
    save_heic("a.heic", dusk)
    data = Path("a.heic").read_bytes()
    Path("a.heic").write_bytes(data.replace(b"hvc1", b"none"))
    with pytest.raises(ValueError, match="damaged"):
        sl.enhance_file("a.heic", "b.png")


def save_with_cicp(pixels, primaries, transfer, profile):
    Image.fromarray(pixels).save(file := io.BytesIO(), "PNG", icc_profile=profile)
    first, *rest = png.Reader(bytes=file.getvalue()).chunks()
    with Path("a.png").open("wb") as output:
        cicp = b"cICP", bytes([primaries, transfer, 0, 1])
        png.write_chunks(output, [first, cicp, *rest])
    return cicp


def test_cicp_outranks_a_profile(run, succeed, dusk):
    """So says the table of colour chunks in the third edition of PNG."""
    linear = imagecodecs.cms_profile("rgb", gamma=1.0)
    cicp = save_with_cicp(dusk, 1, 13, linear)
    succeed("a.png", "-o", "b.png")
    assert_array_equal(load("b.png"), brightened(dusk))
    assert cicp in png.Reader(bytes=Path("b.png").read_bytes()).chunks()
    with Image.open("b.png") as result:
        assert result.info["icc_profile"] == linear

    grey = np.full((9, 9, 3), 55, np.uint8)  # As light, sRGB's 128.
    for cicp, profile in ((1, 8), srgb_profile()), ((2, 2), linear):
        save_with_cicp(grey, *cicp, profile)
        assert run("a.png", "-o", "b.bmp", "--gamma", 0, "--overwrite").status == 0
        assert_allclose(load("b.bmp"), 128, atol=1)


@pytest.mark.parametrize("bits", [1, 4, 7])
def test_jpeg_xl_of_few_bits(succeed, bits):
    pixels = np.tile(np.uint8([0, 1, 2**bits - 1]), (8, 4))
    encoded = imagecodecs.jpegxl_encode(pixels, bitspersample=bits, lossless=True)
    Path("a.jxl").write_bytes(encoded)
    succeed("a.jxl", "--gamma", 0)
    assert_allclose(
        load_png("a_enhanced.png") / 255, pixels / (2**bits - 1), atol=0.003
    )


def test_lossy_jpeg_xl_with_a_profile(run, dusk, monkeypatch):
    """Imagecodecs cannot write one, so the header is made to say so."""
    Path("a.jxl").write_bytes(imagecodecs.jpegxl_encode(dusk, distance=0.3))
    header = jxl._Header(dusk[..., 0].size, gamma=1.0, is_converted=True)
    monkeypatch.setattr(jxl, "_read_header", lambda *_: header)
    result = run("a.jxl", "--gamma", 0)
    assert "converted to sRGB" in result.errors[-1]
    try:
        imagecodecs.jpegxl_decode(Path("a.jxl").read_bytes(), transfer=13)
    except TypeError:
        assert "Upgrade imagecodecs" in result.errors[0]
    else:
        assert len(result.errors) == 1
        assert mean_error(load("a_enhanced.png"), dusk) < 2


def test_an_avifs_crop_is_named(remark, photo):
    exif = Image.Exif()
    exif[274] = 3
    photo("a.avif", exif=exif)
    data = bytearray(Path("a.avif").read_bytes())
    # In place of the rotation, with all that encloses or follows it moved.
    crop = box(b"clap", struct.pack(">8I", 60, 1, 40, 1, 0, 1, 0, 1))
    growth = len(crop) - 9
    for parent in b"meta", b"iprp", b"ipco":
        at = data.index(parent) - 4
        data[at : at + 4] = (int.from_bytes(data[at : at + 4]) + growth).to_bytes(4)
    at = data.index(b"iloc") + 12
    for item in range(int.from_bytes(data[at - 2 : at])):
        offset = slice(at + 14 * item + 6, at + 14 * item + 10)
        data[offset] = (int.from_bytes(data[offset]) + growth).to_bytes(4)
    Path("a.avif").write_bytes(re.sub(rb"(?s)\0\0\0\x09irot.", lambda _: crop, data))
    assert "crop is not kept" in remark("a.avif")
