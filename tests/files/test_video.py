import itertools
import os
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import av
import numpy as np
import pytest

import skimage_lime

from .samples import listing, mean_error, remarks, run_python

# In milliseconds, at an uneven rate, as phones record.
TIMES = [0, 40, 80, 150, 190, 300, 340, 380]
MILLISECOND = Fraction(1, 1000)


def save_video(
    path,
    pixels,
    *,
    codec="libx264",
    pixel_format="yuv444p",
    sound=None,
    turn=None,
    times=TIMES,
    container_options=None,
    **attributes,
):
    """Save a picture that scrolls, with a tone if `sound` names a codec."""
    with av.open(path, "w", container_options=container_options) as container:
        container.metadata["title"] = "Dusk"
        options = {"crf": "4"} if codec.startswith("lib") else {}
        video = container.add_stream(codec, 25, options)
        video.codec_context.height, video.codec_context.width = pixels.shape[:2]
        video.codec_context.pix_fmt = pixel_format
        counts_frames = path.endswith((".avi", ".mpg"))
        video.time_base = Fraction(1, 25) if counts_frames else MILLISECOND
        video.codec_context.time_base = video.time_base
        for name, value in attributes.items():
            setattr(video.codec_context, name, value)
        if turn:
            video.set_display_rotation(*turn)
        if sound:
            audio = container.add_stream(sound, 48000, layout="mono")
            audio.metadata["language"] = "ita"
            tone = np.sin(np.arange(20160, dtype=np.float32) * 2 * np.pi * 1000 / 48000)
            samples = av.AudioFrame.from_ndarray(tone[None] / 2, "flt", "mono")
            samples.sample_rate, samples.pts = 48000, 0
            container.mux(audio.encode(samples) + audio.encode(None))
        packets = []
        for index, time in enumerate(times):
            frame = av.VideoFrame.from_ndarray(np.roll(pixels, index, axis=1), "rgb24")
            frame.colorspace = attributes.get("colorspace", 2)
            frame = frame.reformat(
                format=pixel_format, dst_color_range=attributes.get("color_range", 1)
            )
            frame.pts, frame.time_base = time, MILLISECOND
            packets += video.encode(frame)
        for packet in packets + video.encode(None):
            packet.duration = int(40 * MILLISECOND / packet.time_base)
            container.mux(packet)


class Video(NamedTuple):
    frames: list
    pixels: np.ndarray
    times: list[float]
    duration: float


def load_video(path):
    with Path(path).open("rb") as file, av.open(file) as container:
        frames = list(container.decode(video=0))
        deep = [frame.to_ndarray(format="gbrpf32le") for frame in frames]
        times = [frame.time for frame in frames]
        return Video(
            frames, 255 * np.array(deep), times, (container.duration or 0) / 1e6
        )


def sound_packets(path):
    with av.open(path) as container:
        packets = [packet for packet in container.demux(audio=0) if packet.size]
        return [(packet.pts * packet.time_base, bytes(packet)) for packet in packets]


def enhanced(video, method="lime", **keywords):
    frames = np.rint(video.pixels.clip(0, 255)).astype(np.uint8)
    results = skimage_lime.enhance_video(frames, method=method, **keywords)
    return 255 * np.array(list(results))


@pytest.fixture
def sky(dusk):
    """A smooth picture, which video codecs change little."""
    return dusk[:32:2, :36:2].repeat(2, axis=0).repeat(2, axis=1) + np.uint8(10)


@pytest.mark.parametrize(
    ("method", "options", "keywords"),
    [
        ("auto", [], {}),
        ("pbs", [], {}),
        ("lime", ["--gamma", 0.4], {"gamma": 0.4}),
    ],
)
def test_frames_are_the_librarys(succeed, sky, method, options, keywords):
    save_video("a.mp4", sky)
    succeed("a.mp4", *options, method=method)
    expected = enhanced(load_video("a.mp4"), method, **keywords)
    assert mean_error(load_video("a_enhanced.mp4").pixels, expected) < 5


def test_highlights(succeed, sky):
    save_video("a.mp4", 255 - sky)
    succeed("a.mp4", "--highlights", method="auto")
    before, after = load_video("a.mp4"), load_video("a_enhanced.mp4").pixels
    assert mean_error(after, enhanced(before, "auto", highlights=True)) < 5
    assert after.mean() < before.pixels.mean() - 10


def test_video_is_streamed(succeed, sky, monkeypatch):
    sizes = []

    def run(runner, frames):
        assert runner._weight == 0.25
        for frame in frames:
            sizes.append(sum(path.stat().st_size for path in Path().glob(".*.part")))
            yield np.random.default_rng(len(sizes)).integers(0, 256, frame.shape, "u1")

    monkeypatch.setattr("skimage_lime._files.enhancer.FrameRunner.run", run)
    save_video("a.mp4", np.tile(sky, (4, 4, 1)), times=range(0, 4000, 40))
    succeed("a.mp4", "--temporal-weight", 0.25)
    assert len(sizes) == 100
    assert sizes[-1] > 100_000


@pytest.mark.parametrize(
    ("suffix", "codec", "sound"),
    [
        ("mp4", "libx264", "aac"),
        ("mov", "libx264", "pcm_s16le"),
        ("mkv", "libx264", "flac"),
        ("webm", "libvpx-vp9", "libopus"),
    ],
)
def test_timing_and_sound_are_kept(succeed, sky, suffix, codec, sound):
    save_video(f"a.{suffix}", sky, codec=codec, sound=sound)
    succeed(f"a.{suffix}", "--compare")
    before = load_video(f"a.{suffix}")
    for name in (f"a_enhanced.{suffix}", f"a_enhanced_compare.{suffix}"):
        after = load_video(name)
        assert after.times == before.times
        assert after.duration == pytest.approx(before.duration, abs=0.002)
        assert sound_packets(name) == sound_packets(f"a.{suffix}")
        with av.open(name) as container:
            assert container.metadata["title"] == "Dusk"
            assert container.streams.audio[0].language == "ita"


@pytest.mark.parametrize(
    ("source", "codec", "sound", "result"),
    [
        ("a.avi", "mpeg4", "mp3", "a_enhanced.avi"),
        ("a.avi", "libx264", "mp3", "a_enhanced.avi"),
        ("a.ts", "libx264", "aac", "a_enhanced.mp4"),
        ("a.mts", "libx264", "ac3", "a_enhanced.mp4"),
        ("a.mpg", "mpeg2video", "mp2", "a_enhanced.mp4"),
        ("a.flv", "flv", "aac", "a_enhanced.mp4"),
        ("a.wmv", "wmv2", "mp2", "a_enhanced.mp4"),
    ],
)
def test_older_containers(run, sky, source, codec, sound, result):
    times = range(0, 400, 40)
    save_video(
        source, sky, codec=codec, pixel_format="yuv420p", sound=sound, times=times
    )
    assert run(".").status == 0
    after = load_video(result)
    assert after.times[0] < 0.1
    assert np.diff(after.times) == pytest.approx([0.04] * 9, abs=0.002)
    with av.open(result) as container:
        assert sum(part.samples for part in container.decode(audio=0)) > 19000


def test_joined_recordings(run, sky):
    save_video("a.ts", sky, sound="aac", times=range(0, 400, 40))
    Path("b.ts").write_bytes(2 * Path("a.ts").read_bytes())
    assert run("b.ts").status == 0
    after = load_video("b_enhanced.mp4")
    assert np.diff(after.times) == pytest.approx([0.04] * 19, abs=0.002)
    times = [float(time) for time, _ in sound_packets("b_enhanced.mp4")]
    assert times[-1] == pytest.approx(after.times[-1], abs=0.1)


def test_tags_that_are_not_utf8(succeed, sky):
    save_video("a.mp4", sky)
    Path("a.mp4").write_bytes(Path("a.mp4").read_bytes().replace(b"Dusk", b"Caf\xe9"))
    succeed("a.mp4")
    with av.open("a_enhanced.mp4") as container:
        assert container.metadata["title"].startswith("Caf")


def test_subtitles(succeed, remark, sky):
    save_video("plain.mkv", sky)
    Path("a.srt").write_text("1\n00:00:00,100 --> 00:00:00,300\nGood evening\n\n")
    with (
        av.open("plain.mkv") as plain,
        av.open("a.srt") as text,
        av.open("a.mkv", "w") as both,
    ):
        pairs = [
            (part, both.add_stream_from_template(part.streams[0], True))
            for part in (plain, text)
        ]
        for part, stream in pairs:
            for packet in filter(lambda packet: packet.size, part.demux()):
                packet.stream = stream
                both.mux(packet)
    succeed("a.mkv")
    with av.open("a_enhanced.mkv") as container:
        line = next(container.demux(subtitles=0))
        assert (bytes(line), line.pts, line.duration) == (b"Good evening", 100, 200)
    assert "subtitle" in remark("a.mkv", "-o", "b.mp4")


@pytest.mark.parametrize(
    ("sound", "output"), [("aac", "b.webm"), ("pcm_u8", "b.mp4"), ("libopus", "b.mov")]
)
def test_sound_that_the_container_cannot_hold(remark, sky, sound, output):
    save_video("a.mkv", sky, sound=sound)
    assert "recoded" in remark("a.mkv", "-o", output, "--compare")
    for name in (output, output.replace(".", "_compare.")):
        with av.open(name) as container:
            tone = np.hstack(
                [part.to_ndarray()[0] for part in container.decode(audio=0)]
            )
        assert len(tone) == pytest.approx(20160, abs=2500)
        pitch = np.abs(np.fft.rfft(tone)).argmax() * 48000 / len(tone)
        assert pitch == pytest.approx(1000, abs=5)


@pytest.mark.parametrize(
    ("degrees", "mirrored"), list(itertools.product([0, 90, 180, -90], [False, True]))
)
def test_rotation(succeed, dusk, degrees, mirrored):
    save_video("a.mp4", dusk, turn=(degrees, mirrored), times=[0])
    succeed("a.mp4", "--compare", "--gamma", 0)
    before, after = load_video("a.mp4"), load_video("a_enhanced.mp4")
    matrices = [
        video.frames[0].side_data.get("DISPLAYMATRIX") for video in (before, after)
    ]
    assert len({matrix and bytes(matrix) for matrix in matrices}) == 1
    assert mean_error(after.pixels[0], dusk) < 4

    shown = np.rot90(dusk, degrees // 90)[:, :: -1 if mirrored else 1]
    pair = load_video("a_enhanced_compare.mp4")
    assert pair.frames[0].rotation == 0
    assert mean_error(pair.pixels[0], np.hstack([shown, shown])) < 4


@pytest.mark.parametrize("suffix", ["mov", "mkv", "webm", "avi"])
def test_rotation_in_other_containers(succeed, dusk, suffix):
    save_video("a.mp4", dusk, turn=(90,), times=[0])
    succeed("a.mp4", "-o", f"b.{suffix}", "--gamma", 0)
    after = load_video(f"b.{suffix}")
    shown = np.rot90(after.pixels[0], after.frames[0].rotation // 90)
    assert mean_error(shown, np.rot90(dusk)) < 4


@pytest.mark.parametrize("suffix", ["mp4", "webm"])
def test_odd_size(run, sky, suffix):
    save_video("a.mp4", sky[:31, :35])
    assert run("a.mp4", "-o", f"b.{suffix}").status == 0
    assert (
        mean_error(load_video(f"b.{suffix}").pixels, enhanced(load_video("a.mp4"))) < 5
    )


@pytest.mark.parametrize(
    ("pixel_format", "tags"),
    [
        ("yuv420p", {"colorspace": 1, "color_primaries": 1, "color_trc": 1}),
        ("yuv420p", {"colorspace": 6, "color_range": 2}),
        ("yuv420p10le", {"colorspace": 9, "color_primaries": 9, "color_trc": 18}),
    ],
)
def test_colours_and_depth_are_kept(succeed, pixel_format, tags):
    green = np.full((64, 64, 3), (20, 160, 60), np.uint8)
    aspect = Fraction(4, 3)
    save_video(
        "a.mp4", green, pixel_format=pixel_format, sample_aspect_ratio=aspect, **tags
    )
    succeed("a.mp4", "--gamma", 0)
    after = load_video("a_enhanced.mp4")
    assert mean_error(after.pixels[0], green) < 1.5
    assert after.frames[0].format.name == pixel_format
    for name in tags.keys() - {"color_range"}:
        assert getattr(after.frames[0], name) == tags[name]
    with av.open("a_enhanced.mp4") as container:
        assert container.streams.video[0].sample_aspect_ratio == aspect


@pytest.mark.parametrize("stem", ["concat:b", "pipe:1", "%03d", "-a b", "caf\udce9"])
def test_names_stay_text(succeed, sky, stem):
    save_video("a.mp4", sky)
    try:
        Path(stem).mkdir()
        Path("a.mp4").rename(f"{stem}.png")
    except (OSError, UnicodeError):
        pytest.skip("this file system refuses the name")
    succeed(f"--output={stem}", "--", f"{stem}.png")
    assert len(load_video(Path(stem, f"{stem}.mp4")).frames) == len(TIMES)


def test_refusals(fail, remark, uninstall, sky):
    save_video("a.mp4", sky)
    assert "--max-pixels" in fail("a.mp4", "--max-pixels", 1000)
    assert ".mp4" in fail("a.mp4", "-o", "b.png", status=2)
    assert "no map" in remark("a.mp4", "--save-map", "-o", "b.mp4")
    uninstall("av")
    assert "[cli]" in fail("a.mp4")
    assert listing() == {"a.mp4", "b.mp4"}


SMALL_DISK = """
import resource, sys
from skimage_lime._cli.main import main
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
sys.exit(main([".", "--method", "lime"]))
"""


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_failed_writes_leave_nothing(photo, dusk):
    save_video("a.mp4", dusk)
    photo("a.jpg", "a.png", "a.tif")
    done = run_python(SMALL_DISK)
    lines = remarks(done.stderr)
    assert ["Cannot write" in line for line in lines] == [True] * 4, lines
    assert len(listing()) == 4


def test_real_clip(remark, data_dir):
    (clip,) = (data_dir / "video").glob("*.mp4")
    assert "XMP" in remark(clip, "-o", "b.mp4", "--max-size", 40)
    before, after = load_video(clip), load_video("b.mp4")
    assert after.times == before.times
    assert after.pixels.mean() > 2 * before.pixels.mean()
    assert sound_packets("b.mp4") == sound_packets(str(clip))


@pytest.mark.parametrize(("suffix", "b_frames"), [("mp4", 1), ("avi", 0)])
def test_the_encoder_holds_few_large_frames(tmp_path, monkeypatch, suffix, b_frames):
    for module in "encoders", "streaming":
        monkeypatch.setattr(f"skimage_lime._files.videos.{module}.LARGE_FRAME", 1000)
    source, target = str(tmp_path / "a.mp4"), tmp_path / f"b.{suffix}"
    save_video(source, np.random.default_rng(0).integers(0, 60, (256, 64, 3), np.uint8))
    skimage_lime.enhance_file(source, target, workers=2)
    settings = target.read_bytes().split()  # x264 writes them into its stream.
    assert {b"rc_lookahead=2", b"bframes=%d" % b_frames} <= set(settings)
    with av.open(target) as result:
        assert len(list(result.decode(video=0))) == len(TIMES)
