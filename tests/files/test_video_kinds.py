"""Videos from recorders, camcorders, editors and browsers."""

import io
import struct
import threading
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import pytest
from PIL import Image

import skimage_lime as sl
from skimage_lime._files.videos import encoders, writing

from .samples import listing, mean_error
from .test_video import load_video, save_video

EVEN = range(0, 400, 40)


def scrolled(pixels, count=10):
    return np.array([np.roll(pixels, n, axis=1) for n in range(count)])


def jpeg_of(pixels):
    Image.fromarray(pixels).save(
        file := io.BytesIO(), "JPEG", quality=95, subsampling=0
    )
    return file.getvalue()


def remux(sources, target, *, shift=0, edit=lambda container: None, **options):
    """Copy the packets of each file in turn, `shift` seconds later."""
    with av.open(target, "w", **options) as output:
        streams = []
        for number, name in enumerate(sources):
            with av.open(name) as source:
                if not streams:
                    streams = [
                        output.add_stream_from_template(s, True) for s in source.streams
                    ]
                    edit(output)
                for packet in filter(lambda packet: packet.size, source.demux()):
                    ticks = round((shift + 0.4 * number) / float(packet.time_base))
                    packet.pts, packet.dts = packet.pts + ticks, packet.dts + ticks
                    packet.stream = streams[packet.stream.index]
                    output.mux(packet)


def add_to_track_description(name, box):
    """Append a box to the sample entry of an MP4 file whose index comes last."""
    data = bytearray(Path(name).read_bytes())
    at = data.rindex(b"moov")
    for parent in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"avc1"):
        at = data.index(parent, at)
        (size,) = struct.unpack_from(">I", data, at - 4)
        struct.pack_into(">I", data, at - 4, size + len(box))
    data[at - 4 + size : at - 4 + size] = box
    Path(name).write_bytes(data)


def box(name, content):
    return struct.pack(">I4s", 8 + len(content), name) + content


@pytest.mark.parametrize("header", [b"", b"DVR1\0\0\1\xff" * 60])
@pytest.mark.parametrize("name", ["a.h264", "camera 3"])
def test_bare_stream(run, dusk, header, name):
    save_video("plain.h264", dusk, times=EVEN)
    Path(name).write_bytes(header + Path("plain.h264").read_bytes())
    assert run(name, "-o", "b.mp4", "--gamma", 0).status == 0
    after = load_video("b.mp4")
    assert after.times == pytest.approx(np.arange(10) / 25)
    assert mean_error(after.pixels, scrolled(dusk)) < 4


def test_bare_stream_keeps_its_declared_rate(succeed, dusk):
    with av.open("a.h264", "w") as container:
        stream = container.add_stream("libx264", 10, width=100, height=80)
        for pixels in scrolled(dusk):
            container.mux(stream.encode(av.VideoFrame.from_ndarray(pixels, "rgb24")))
        container.mux(stream.encode(None))
    succeed("a.h264")
    assert load_video("a_enhanced.mp4").times == pytest.approx(np.arange(10) / 10)


@pytest.mark.parametrize("name", ["a.mjpeg", "a.jpg"])
@pytest.mark.parametrize(
    "gap", [b"", b"\r\n--frame\r\nContent-Type: image/jpeg\r\n\r\n"]
)
def test_stream_of_jpegs(remark, dusk, name, gap):
    Path(name).write_bytes(gap.join(map(jpeg_of, scrolled(dusk))))
    assert "25 frames a second" in remark(name, "--gamma", 0)
    assert mean_error(load_video("a_enhanced.mp4").pixels, scrolled(dusk)) < 4


@pytest.mark.parametrize("suffix", ["nut", "ivf"])
def test_any_container_that_ffmpeg_knows(succeed, dusk, suffix):
    save_video(f"a.{suffix}", dusk, codec="libvpx", pixel_format="yuv420p", times=EVEN)
    succeed(".")
    assert len(load_video("a_enhanced.mp4").frames) == 10


@pytest.mark.parametrize("name", ["list.mp4", "list.m3u8", "list.ffconcat"])
@pytest.mark.parametrize(
    "text",
    [
        "ffconcat version 1.0\nfile a.ts\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{folder}/a.ts\n#EXT-X-ENDLIST\n",
    ],
)
def test_playlists_are_not_followed(fail, folder, dusk, name, text):
    save_video("a.ts", dusk, times=EVEN)
    Path(name).write_text(text.format(folder=folder))
    assert "It is not a" in fail(name)
    assert listing() == {"a.ts", name}


def test_interlaced(remark):
    """A bar moves between the two fields of each frame."""
    with av.open("a.ts", "w") as container:
        options = {"crf": "4", "x264-params": "tff=1"}
        stream = container.add_stream("libx264", 25, options, width=96, height=64)
        for number in range(6):
            pixels = np.full((64, 96, 3), 20, np.uint8)
            for field in (0, 1):
                left = 12 * number + 6 * field
                pixels[field::2, left : left + 12] = 120
            frame = av.VideoFrame.from_ndarray(pixels, "rgb24")
            frame.pts = number
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    assert "deinterlaced" in remark("a.ts", "--gamma", 0)
    before, after = load_video("a.ts"), load_video("a_enhanced.mp4")
    combing = [np.abs(np.diff(v.pixels, axis=1)).mean() for v in (before, after)]
    assert combing[1] < combing[0] / 10
    assert after.times == pytest.approx(np.arange(6) / 25)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_shortest_videos_of_ten_bits(succeed, dusk, count):
    save_video("a.mp4", dusk, pixel_format="yuv420p10le", times=EVEN[:count])
    succeed("a.mp4")
    assert load_video("a_enhanced.mp4").times == load_video("a.mp4").times


@pytest.mark.parametrize("has_av1", [True, False])
def test_ten_bits_in_webm(run, dusk, monkeypatch, has_av1):
    save_video("a.mkv", dusk, pixel_format="yuv420p10le", times=EVEN[:2])
    if not has_av1:
        monkeypatch.setattr(encoders, "_opens", lambda *_: False)
    result = run("a.mkv", "-o", "b.webm", "--gamma", 0)
    assert ["only 8 bits" in line for line in result.errors] == [True] * (not has_av1)
    after = load_video("b.webm")
    assert after.frames[0].format.name == ("yuv420p10le" if has_av1 else "yuv420p")
    assert mean_error(after.pixels, scrolled(dusk, 2)) < 4


@pytest.mark.parametrize("suffix", ["mkv", "mp4", "webm", "avi"])
def test_what_an_editor_trimmed_off_stays_off(run, dusk, suffix):
    save_video("whole.mp4", dusk, sound="aac", times=EVEN)
    remux(["whole.mp4"], "a.mp4", shift=-0.24)
    assert run("a.mp4", "-o", f"b.{suffix}").status == 0
    after = load_video(f"b.{suffix}")
    assert len(after.frames) == 4
    assert after.times[0] < 0.05
    assert after.duration == pytest.approx(0.18, abs=0.05)
    with av.open(f"b.{suffix}") as container:
        heard = sum(part.samples for part in container.decode(audio=0)) / 48000
    assert heard == pytest.approx(0.18, abs=0.05)


@pytest.mark.parametrize(
    ("description", "lost"),
    [
        (
            box(
                b"sv3d",
                box(b"svhd", bytes(5))
                + box(b"proj", box(b"prhd", bytes(16)) + box(b"equi", bytes(20))),
            ),
            "360-degree",
        ),
        (box(b"dvvC", b"\1\0\x10\x35\x40".ljust(24, b"\0")), "Dolby Vision"),
    ],
    ids=["spherical", "dolby"],
)
def test_lost_descriptions_are_named(remark, dusk, description, lost):
    save_video("a.mp4", dusk)
    add_to_track_description("a.mp4", description)
    assert lost in remark("a.mp4")


@pytest.mark.parametrize("suffix", ["mp4", "mov", "mkv"])
def test_slow_motion_and_chapters_are_kept(succeed, run, dusk, suffix):
    def edit(container):
        container.metadata["com.android.capture.fps"] = "240"
        container.set_chapters(
            [
                {
                    "id": n + 1, "start": 200 * n, "end": 200 * n + 200,
                    "time_base": Fraction(1, 1000), "metadata": {"title": title},
                }
                for n, title in enumerate(["Dusk", "Night"])
            ]
        )  # fmt: skip

    save_video("plain.mp4", dusk, times=EVEN)
    options = {"movflags": "use_metadata_tags"}
    remux(["plain.mp4"], "a.mp4", edit=edit, container_options=options)
    succeed("a.mp4", "-o", f"b.{suffix}")
    with av.open(f"b.{suffix}") as container:
        tags = {key.lower(): value for key, value in container.metadata.items()}
        chapters = [
            (each["metadata"]["title"], float(each["start"] * each["time_base"]))
            for each in container.chapters()
        ]
    assert tags["com.android.capture.fps"] == "240"
    assert chapters == [("Dusk", 0), ("Night", 0.2)]
    lost_chapters, lost_tags = run("a.mp4", "-o", "b.avi").errors
    assert "chapters" in lost_chapters
    assert "com.android.capture.fps" in lost_tags


def test_lost_depth_is_named(remark, dusk):
    save_video("a.mkv", dusk, codec="ffv1", pixel_format="yuv420p12le")
    assert "12 bits became 10" in remark("a.mkv")
    assert load_video("a_enhanced.mkv").frames[0].format.name == "yuv420p10le"


def test_lost_transparency_is_named(remark, dusk):
    save_video("a.webm", dusk, codec="libvpx-vp9", pixel_format="yuva420p")
    assert "transparency" in remark("a.webm")


def save_with_matrix(name, planes, matrix):
    with av.open(name, "w") as container:
        stream = container.add_stream("libx264", 25, {"qp": "0"}, width=32, height=32)
        codec = stream.codec_context
        codec.pix_fmt, codec.colorspace, codec.color_range = "yuv444p", matrix, 1
        pixels = np.broadcast_to(np.uint8(planes)[:, None, None], (3, 32, 32))
        frame = av.VideoFrame.from_ndarray(pixels.copy(), "yuv444p")
        container.mux(stream.encode(frame) + stream.encode(None))


def test_ycgco(succeed):
    red, green, blue = colour = np.array([0.6, 0.3, 0.1])
    luma, to_green = green / 2 + (red + blue) / 4, green / 2 - (red + blue) / 4
    planes = [16 + 219 * luma, 128 + 224 * to_green, 128 + 224 * (red - blue) / 2]
    save_with_matrix("a.mp4", np.rint(planes), 8)
    succeed("a.mp4", "--gamma", 0)
    result = load_video("a_enhanced.mp4").pixels[0, 16, 16]
    assert result == pytest.approx(255 * colour, abs=3)


def test_matrix_that_cannot_be_converted(fail):
    save_with_matrix("a.mp4", [60, 128, 128], 14)
    assert "colour matrix (ICtCp)" in fail("a.mp4")
    assert listing() == {"a.mp4"}


def test_phone_that_turns(remark):
    for name, shape in ("wide.webm", (36, 64, 3)), ("tall.webm", (64, 36, 3)):
        grey = np.full(shape, 60, np.uint8)
        save_video(name, grey, codec="libvpx", pixel_format="yuv420p", times=EVEN)
    remux(["wide.webm", "tall.webm"], "a.webm")
    assert "proportions" in remark("a.webm")
    frames = load_video("a_enhanced.webm").pixels
    lit = frames[..., 1] > frames[0].mean() / 2
    assert lit[:10].all()
    assert lit[10:, :, 22:42].all()  # 36 x 36 / 64 is 20 wide.
    assert lit[10:].sum() == 10 * 36 * 20


def test_encoding_overlaps_enhancing(dusk, monkeypatch):
    """The first frame is not written until the second is being enhanced."""
    save_video("a.mp4", dusk)
    calls, second_begun = [], threading.Event()
    write = writing._Writer.write

    def estimate(image):
        calls.append(image)
        if len(calls) == 2:
            second_begun.set()
        return image.max(axis=2)

    def write_late(*arguments):
        assert second_begun.wait(30)
        write(*arguments)

    monkeypatch.setattr(writing._Writer, "write", write_late)
    sl.enhance_file("a.mp4", "b.mp4", method=estimate, workers=2)
    assert len(load_video("b.mp4").frames) == 8


def test_videos_share_the_cores(succeed, dusk, monkeypatch):
    monkeypatch.setattr("skimage_lime._cli.batch.available_cores", lambda: 4)
    save_video("a.mp4", dusk)
    save_video("b.mp4", dusk)
    succeed(".")
    for name in ("a_enhanced.mp4", "b_enhanced.mp4"):  # x264 records its settings.
        assert b" threads=2 " in Path(name).read_bytes()


def save_planes(name, codec, layout, planes, options=None, **attributes):
    """Save two frames of exactly these samples."""
    height, width = planes[0].shape
    with av.open(name, "w") as container:
        stream = container.add_stream(codec, 25, options)
        attributes |= {"height": height, "width": width, "pix_fmt": layout}
        for key, value in attributes.items():
            setattr(stream.codec_context, key, value)
        for _ in range(2):
            frame = av.VideoFrame(width, height, layout)
            for plane, samples in zip(frame.planes, planes, strict=True):
                rows = np.frombuffer(plane, samples.dtype).reshape(plane.height, -1)
                rows[:, : plane.width] = samples
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))


@pytest.mark.parametrize(
    ("layout", "color_range", "levels"),
    [
        ("gray", 1, np.uint8([16, 60, 235])),
        ("gray10le", 1, np.uint16([64, 240, 940])),
        ("gray", 2, np.uint8([0, 51, 255])),
    ],
)
def test_monochrome_video_keeps_its_black(succeed, layout, color_range, levels):
    luma = np.tile(levels.repeat(32), (64, 1))
    save_planes("a.mkv", "ffv1", layout, [luma], color_range=color_range)
    succeed("a.mkv", "--gamma", 0)
    shown = load_video("a_enhanced.mkv").pixels[0, 32, 16::32]
    assert shown == pytest.approx(np.repeat([[0], [51], [255]], 3, axis=1), abs=1.5)


@pytest.mark.parametrize(
    ("aspect", "size"), [(Fraction(4, 3), (134, 80)), (Fraction(8, 9), (100, 90))]
)
def test_webm_keeps_the_shape_of_anamorphic_video(succeed, remark, dusk, aspect, size):
    save_video("a.mp4", dusk, sample_aspect_ratio=aspect)
    assert "not square" in remark("a.mp4", "-o", "b.webm", "--gamma", 0)
    after = load_video("b.webm").pixels[0]
    assert mean_error(after, np.asarray(Image.fromarray(dusk).resize(size))) < 3
    succeed("a.mp4", "-o", "b.mkv")
    with av.open("b.mkv") as container:
        assert container.streams.video[0].sample_aspect_ratio == aspect


@pytest.mark.parametrize(
    ("name", "codec", "layout"),
    [
        ("a.avi", "rawvideo", "bgr24"),
        ("a.mov", "qtrle", "rgb24"),
        ("a.mov", "png", "pal8"),
    ],
)
def test_rgb_video_is_tagged_bt709(succeed, name, codec, layout):
    with av.open(name, "w") as container:
        stream = container.add_stream(codec, 25, width=64, height=64, pix_fmt=layout)
        red = np.tile(np.uint8([255, 0, 0]), (64, 64, 1))
        if layout == "pal8":
            red = red[..., 1], np.tile(np.uint8([255, 255, 0, 0]), (256, 1))
        frame = av.VideoFrame.from_ndarray(red, "pal8" if layout == "pal8" else "rgb24")
        container.mux(stream.encode(frame) + stream.encode(None))
    succeed(name, "-o", "b.mp4", "--gamma", 0)
    (frame,) = load_video("b.mp4").frames
    assert (frame.colorspace, frame.color_primaries, frame.color_trc) == (1, 1, 1)
    assert frame.to_ndarray()[32, 32] == pytest.approx(63, abs=1)  # BT.601 has 81.


@pytest.mark.parametrize("suffix", ["mp4", "webm"])
@pytest.mark.parametrize("depth", [8, 10])
def test_chroma_stays_in_its_place(succeed, suffix, depth):
    bump = 60 * np.exp(-((np.arange(64) - 32) ** 2) / 18)
    planes = (
        np.full((64, 128), 128),
        128 + np.tile(bump, (32, 1)),
        np.full((32, 64), 128),
    )
    layout, dtype = ("yuv420p", "u1") if depth == 8 else ("yuv420p10le", "<u2")
    planes = [np.rint(plane * 2 ** (depth - 8)).astype(dtype) for plane in planes]
    save_planes("0.mp4", "libx264", layout, planes, {"crf": "1"})
    succeed("0.mp4", "-o", f"1.{suffix}", "--gamma", 0)
    succeed(f"1.{suffix}", "-o", f"2.{suffix}", "--gamma", 0)
    plane = load_video(f"2.{suffix}").frames[0].planes[1]
    rows = np.frombuffer(plane, dtype).reshape(32, -1)[:, 22:43].mean(axis=0)
    center = np.average(np.arange(22, 43), weights=rows - 2 ** (depth - 1))
    assert center == pytest.approx(32, abs=0.1)  # Half a pixel a pass would be 32.5.


def test_a_crop_is_named(succeed, remark, dusk):
    for name, width in ("whole.mov", 100), ("a.mov", 60):
        save_video(name, dusk)
        aperture = struct.pack(">8I", 2 * width, 2, 80, 1, 0, 1, 0, 1)
        add_to_track_description(name, box(b"clap", aperture))
    succeed("whole.mov")
    assert "crop is not kept" in remark("a.mov")
    remux(["a.mov"], "b.mkv")  # FFmpeg writes it as Matroska's own.
    assert "crop is not kept" in remark("b.mkv")


def test_tags_are_kept_or_named(succeed, remark, dusk):
    def edit(container):
        container.metadata.update(title="Dusk", description="At the cape", lens="50 mm")
        container.streams.video[0].metadata["angle"] = "north"

    save_video("plain.mp4", dusk, times=EVEN)
    remux(["plain.mp4"], "a.mkv", edit=edit)
    succeed("a.mkv")
    with av.open("a_enhanced.mkv") as container:
        assert container.metadata["DESCRIPTION"] == "At the cape"
        assert container.streams.video[0].metadata["ANGLE"] == "north"
    assert remark("a.mkv", "-o", "b.mp4").endswith("not kept: ANGLE, LENS.")
    assert "DESCRIPTION" in remark("a.mkv", "-o", "b.avi")


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (bytes.fromhex("be7acfcb97a942e89c71999491e3afac") + b"<x:xmpmeta/>", "XMP"),
        (bytes(range(40)), "box uuid"),
    ],
    ids=["xmp", "unknown"],
)
def test_boxes_beside_the_tracks_are_named(remark, dusk, content, named):
    save_video("a.mp4", dusk)
    with Path("a.mp4").open("ab") as file:
        file.write(box(b"uuid", content))
    assert remark("a.mp4").endswith(f"not kept: {named}.")


def test_a_camcorders_date_is_named(run, dusk):
    save_video("a.h264", dusk, times=EVEN)
    data = Path("a.h264").read_bytes()
    Path("a.h264").write_bytes(data.replace(b"x264", b"MDPM", 1))
    assert "AVCHD's date and camera" in run("a.h264").errors[-1]
