"""Whatever can be decoded of a damaged file is delivered, and the loss is named."""

import functools
import tempfile
import warnings
from pathlib import Path

import av
import imagecodecs
import numpy as np
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data

import skimage_lime as sl

from .samples import brightened, listing, load, mean_error, save_dng, save_heic
from .test_video import load_video, save_video

EVEN = range(0, 800, 40)
FRAGMENTED = {"movflags": "empty_moov+frag_every_frame"}


def cut(name, size):
    Path(name).write_bytes(Path(name).read_bytes()[:size])


def frame_places(name):
    with av.open(name) as container:
        return [(p.pos, p.size) for p in container.demux(video=0) if p.size]


@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg_without_its_end_marker(remark, photo, progressive):
    photo("a.jpg", progressive=progressive)
    whole = load("a.jpg")
    cut("a.jpg", -2)
    assert "ends early" in remark("a.jpg", "-o", "b.png")
    assert_array_equal(load("b.png"), brightened(whole))


@pytest.mark.parametrize("marker", [b"\xff\xc4", b"\xff\xda"])
@pytest.mark.parametrize("num_bytes", [1, 2, 3, 7])
def test_progressive_jpeg_cut_between_two_scans(remark, photo, marker, num_bytes):
    photo("a.jpg", progressive=True)
    whole = load("a.jpg")
    cut("a.jpg", Path("a.jpg").read_bytes().rindex(marker) + num_bytes)
    assert "truncated" in remark("a.jpg", "-o", "b.png", "--gamma", 0)
    assert mean_error(load("b.png"), whole) < 3  # The last scan adds one bit.


def test_missing_part_of_a_jpeg_is_grey_and_not_metered(remark, photo):
    photo("a.jpg", quality=95)
    whole = load("a.jpg")
    cut("a.jpg", Path("a.jpg").stat().st_size // 2)
    assert "truncated" in remark("a.jpg", "-o", "b.png", method="auto")
    result = load("b.png")
    read = np.abs(result.mean(axis=2) - 128) > 4
    read = np.logical_or.accumulate(read[::-1])[::-1]
    assert read[:16].all()
    assert not read[-16:].any()
    part = np.ma.masked_array(whole, np.dstack([~read] * 3))
    expected = sl.auto_enhance(part, dtype=np.uint8)
    # Metering the grey too would give almost 30 % less.
    assert result[read].mean() == pytest.approx(expected.mean(), rel=0.1)


@pytest.mark.parametrize("suffix", ["gif", "png"])
def test_animation_keeps_its_whole_frames(run, dusk, suffix):
    first, *rest = (Image.fromarray(np.roll(dusk, 9 * n, axis=1)) for n in range(4))
    first.save(f"a.{suffix}", save_all=True, append_images=rest, duration=50)
    cut(f"a.{suffix}", -500)
    result = run(f"a.{suffix}", "-o", "b.png")
    assert "after frame 3" in result.errors[0]
    with Image.open("b.png") as image:
        assert image.n_frames == 3


def test_tiff_keeps_its_whole_pages(remark, dusk):
    with tifffile.TiffWriter("a.tif") as tiff:
        tiff.write(dusk)
        tiff.write(dusk[1:])
    with tifffile.TiffFile("a.tif") as tiff:
        second = tiff.pages[1].offset
    for size in (-10, second):
        cut("a.tif", size)
        assert "truncated or damaged after page 1" in remark("a.tif", "--overwrite")
        assert_array_equal(tifffile.imread("a_enhanced.tif"), brightened(dusk))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.mp4", {"movflags": "faststart"}),
        ("a.mp4", FRAGMENTED),
        ("a.mkv", {}),
        ("a.mkv", {"live": "1"}),
        ("a.avi", {}),
    ],
)
def test_recording_that_lost_power(run, dusk, name, options):
    save_video(name, dusk, container_options=options, times=EVEN, max_b_frames=0)
    whole = load_video(name)
    start, size = frame_places(name)[12]
    cut(name, start + size // 2)
    result = run(name, "-o", "b.mkv", "--gamma", 0)
    assert result.status == 0
    assert any("truncated" in line for line in result.errors)
    after = load_video("b.mkv")
    assert len(after.frames) in (12, 13)
    assert mean_error(after.pixels[:12], whole.pixels[:12]) < 4


@pytest.mark.parametrize("name", ["a.mkv", "a.avi", "a.flv"])
def test_recording_whose_end_was_never_written(run, dusk, name):
    """A disk that loses power keeps a file's length, and fills it with zeros."""
    save_video(name, dusk, times=EVEN, max_b_frames=0)
    start, _ = frame_places(name)[8]
    whole = Path(name).read_bytes()
    Path(name).write_bytes(whole[:start].ljust(len(whole), b"\0"))
    result = run(name, "-o", "b.mp4")
    assert len(load_video("b.mp4").frames) == 8
    assert any("of its seconds could not be read" in line for line in result.errors)


@pytest.mark.parametrize("live", ["0", "1"])
def test_gap_that_ffmpeg_skips(remark, dusk, live):
    options = {"live": live, "cluster_time_limit": "200"}
    save_video("a.mkv", dusk, container_options=options, times=EVEN, gop_size=1)
    start, size = frame_places("a.mkv")[8]
    with Path("a.mkv").open("r+b") as file:
        file.seek(start - 3)
        file.write(bytes(size))
    assert "Part of it is damaged" in remark("a.mkv", "-o", "b.mp4")
    after = load_video("b.mp4")
    assert len(after.frames) < 20
    assert after.times[-1] == pytest.approx(0.76)


def test_whole_live_recording_gets_no_remark(succeed, dusk):
    save_video("a.mkv", dusk, container_options={"live": "1"})
    succeed("a.mkv")


def test_mp4_without_its_index(fail, dusk):
    save_video("a.mp4", dusk)
    cut("a.mp4", frame_places("a.mp4")[5][0])
    assert "lacks the index" in fail("a.mp4")
    assert listing() == {"a.mp4"}


def test_one_bad_frame(remark, dusk):
    save_video("a.avi", dusk, codec="mjpeg", pixel_format="yuvj444p", times=EVEN)
    start, size = frame_places("a.avi")[5]
    with Path("a.avi").open("r+b") as file:
        file.seek(start)
        file.write(bytes(size))
    assert "1 of its frames" in remark("a.avi", "-o", "b.mp4")
    expected = [time / 1000 for time in EVEN if time != 200]
    assert load_video("b.mp4").times == pytest.approx(expected)


def test_recording_that_starts_between_key_frames(remark, dusk):
    save_video("a.ts", dusk, times=EVEN, gop_size=10, max_b_frames=0)
    Path("a.ts").write_bytes(Path("a.ts").read_bytes()[frame_places("a.ts")[3][0] :])
    assert "7 of its frames" in remark("a.ts")
    assert len(load_video("a_enhanced.mp4").frames) == 10


def save_animation(path, pixels):
    first, *rest = (Image.fromarray(np.roll(pixels, n, axis=1)) for n in range(3))
    first.save(path, save_all=True, append_images=rest, duration=50)


def save_still(path, pixels):
    Image.fromarray(pixels).save(path)


def save_clip(path, pixels, **options):
    save_video(path, pixels, pixel_format="yuv420p", times=EVEN[:6], **options)


STILLS = ("jpg", "png", "tif", "bmp", "webp", "avif", "jp2", "ppm", "tga")
ANIMATIONS = ("gif", "png", "webp", "avif", "tif", "mpo")
SAVERS = {
    **{f"a.{suffix}": save_still for suffix in STILLS},
    **{f"moving.{suffix}": save_animation for suffix in ANIMATIONS},
    "a.heic": save_heic,
    "a.dng": save_dng,
    "a.jxl": lambda path, pixels: Path(path).write_bytes(
        imagecodecs.jpegxl_encode(pixels)
    ),
    **{
        f"a.{suffix}": functools.partial(save_clip, sound="aac")
        for suffix in ["mp4", "mkv", "ts", "flv"]
    },
    "a.avi": functools.partial(save_clip, codec="mpeg4", sound="mp3"),
    "a.webm": functools.partial(save_clip, codec="libvpx", sound="libopus"),
    "a.h264": save_clip,
    "live.mp4": functools.partial(save_clip, sound="aac", container_options=FRAGMENTED),
}


@functools.cache
def whole_file(name):
    with tempfile.TemporaryDirectory() as folder:
        SAVERS[name](f"{folder}/{name}", data.astronaut()[:256:8, 100:356:8] // 3)
        return Path(folder, name).read_bytes()


@pytest.mark.parametrize("name", SAVERS)
def test_any_truncation_gives_a_result_or_a_clear_error(name):
    whole = whole_file(name)
    is_video = getattr(SAVERS[name], "func", SAVERS[name]) is save_clip

    @settings(max_examples=12)
    @given(st.integers(0, len(whole) - 1), st.booleans())
    def check(size, from_end):
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.filterwarnings("ignore", f".*{name}: ", UserWarning)
            source = Path(folder, name)
            target = Path(folder, "b.mp4" if is_video else "b.tif")
            source.write_bytes(kept := whole[: -size - 1 if from_end else size])
            try:
                sl.enhance_file(source, target, method="lime", workers=2)
            except ValueError as error:
                message = str(error)
            else:
                message = None
            assert source.read_bytes() == kept
            if message is None:
                assert listing(folder) == {name, target.name}
                result = load_video(target).pixels if is_video else load(target)
                assert result.size >= 32 * 32
            else:
                assert listing(folder) == {name}
                assert message.startswith(f"{source}: ")
                assert any(
                    word in message for word in ("truncated", "damaged", "empty")
                )

    check()
