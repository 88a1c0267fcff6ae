"""The command on a folder of JPEGs, and its speed and memory on video."""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

import av
import numpy as np
from PIL import Image

from .release import CHECKOUT, FIRST_RELEASE, release_folder
from .tools import once, peak_bytes

COMMAND = [sys.executable, "-m", "skimage_lime"]
NUM_JPEGS = 300
NUM_FRAMES = 60
# The release would take ten minutes for the whole clip, so it gets this many frames.
NUM_RELEASE_FRAMES = 20
# It writes JPEG as the command does, so that both do the same work.
SCRIPT = """
import sys
from pathlib import Path
import numpy as np
from PIL import Image
from skimage_lime import lime_enhance

source, target = map(Path, sys.argv[1:])
target.mkdir()
for path in sorted(source.iterdir()):
    result = lime_enhance(np.asarray(Image.open(path)), dtype=np.uint8)
    Image.fromarray(result).save(target / path.name, quality=95, subsampling=0)
"""


def measure(data_dir: Path):
    """Yield (label, value, target, whether it is met) for each figure."""
    with tempfile.TemporaryDirectory() as folder:
        yield _jpeg_folder(data_dir, Path(folder))
        yield _video_speed(data_dir, Path(folder))
        yield _video_memory(data_dir, Path(folder))


def _jpeg_folder(data_dir, folder):
    jpegs = folder / "jpegs"
    jpegs.mkdir()
    photographs = itertools.cycle(sorted((data_dir / "lol/train/low").iterdir()))
    for number in range(NUM_JPEGS):
        with Image.open(next(photographs)) as image:
            image.save(jpegs / f"{number}.jpg", quality=92)

    lime = [*COMMAND, "--method", "lime"]
    _seconds([*lime, jpegs / "0.jpg", "-o", folder / "warm.jpg"])
    script, command = np.min(
        [
            (
                _seconds([sys.executable, "-c", SCRIPT, jpegs, folder / f"loop{turn}"]),
                _seconds([*lime, jpegs, "-o", folder / f"batch{turn}"]),
            )
            for turn in range(2)
        ],
        axis=0,
    )
    return (
        f"A folder of {NUM_JPEGS} JPEGs, against a script that loops",
        f"{command / script:.2f} times the time ({command:.1f} s, {script:.1f} s)",
        "no slower",
        bool(command <= script),
    )


def _video_speed(data_dir, folder):
    """The release's time is linear in the frames, and is found from two short clips."""
    clip = data_dir / "clips/dark/huts.mp4"
    with av.open(clip) as container:
        num_frames = container.streams.video[0].frames

    def seconds(path, version):
        command = [*COMMAND, path.absolute(), "-o", folder / "out.mp4", "--overwrite"]
        return _seconds(command, cwd=version)

    one, short = folder / "one.mp4", folder / "short.mp4"
    _copy_start(clip, one, 1)
    _copy_start(clip, short, NUM_RELEASE_FRAMES)
    (
        seconds(short, CHECKOUT),
        seconds(one, release_folder(FIRST_RELEASE)),
    )  # Both may compile.
    start, few = (seconds(path, release_folder(FIRST_RELEASE)) for path in (one, short))
    released = start + (few - start) * (num_frames - 1) / (NUM_RELEASE_FRAMES - 1)
    ours = seconds(clip, CHECKOUT)
    return (
        f"The command on {num_frames} frames of 1080p night video, from file to file",
        f"{released / ours:.1f} times as fast as the release ({ours:.0f} s; the "
        f"release {released:.0f} s, extrapolated from {NUM_RELEASE_FRAMES} frames)",
        "at least 6 times",
        released / ours >= 6,
    )


def _copy_start(source, target, num_frames):
    with av.open(source) as whole, av.open(target, "w") as part:
        stream = part.add_stream_from_template(whole.streams.video[0])
        for packet in itertools.islice(whole.demux(video=0), num_frames):
            packet.stream = stream
            part.mux(packet)


def _video_memory(data_dir, folder):
    with Image.open(data_dir / "lime/1.bmp") as image:
        scene = np.asarray(image)[240:480, 180:500]
    peaks = []
    for num_frames in (2, NUM_FRAMES, 10 * NUM_FRAMES):
        path = folder / f"{num_frames}.mp4"
        _save_panning_video(path, scene, num_frames)
        peaks.append(peak_bytes([*COMMAND, path]))
    _, short, long = peaks  # The first run may have had to compile.
    return (
        "Peak memory of the command, for ten times the frames of a video",
        f"{long / short - 1:+.1%} ({short / 1e6:.0f} MB, {long / 1e6:.0f} MB)",
        "within 10 %",
        abs(long / short - 1) <= 0.1,
    )


def _save_panning_video(path, scene, num_frames):
    with av.open(path, "w") as container:
        stream = container.add_stream("libx264", 30, {"preset": "ultrafast"})
        stream.codec_context.height, stream.codec_context.width = scene.shape[:2]
        for shift in range(num_frames):
            frame = av.VideoFrame.from_ndarray(np.roll(scene, shift, axis=1), "rgb24")
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))


def _seconds(command, **options):
    return once(subprocess.run, command, check=True, capture_output=True, **options)
