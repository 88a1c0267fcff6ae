"""The command on a folder of JPEGs, and its speed and memory on video."""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

import av
import numpy as np
from PIL import Image

from .release import CHECKOUT, release_folder
from .tools import at_most, faster, once, peak_bytes

COMMAND = [sys.executable, "-m", "skimage_lime"]
NUM_JPEGS = 300
NUM_FRAMES = 60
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
        yield _large_video_memory(data_dir, Path(folder))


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
    def seconds(path, version):
        command = [*COMMAND, path, "-o", folder / "out.mp4", "--overwrite"]
        return _seconds(command, cwd=version)

    clip, warm = data_dir / "clips/dark/huts.mp4", folder / "warm.mp4"
    _copy_start(clip, warm, 3)
    times = [
        [seconds(path, version) for version in (CHECKOUT, release_folder())]
        for path in (warm, clip, clip)
    ]
    ours, released = np.mean(times[1:], axis=0)
    return faster(
        "The command on a 1080p clip, against the release", ours, released, 1.5
    )


def _large_video_memory(data_dir, folder):
    with Image.open(data_dir / "night/garden_8.jpg") as image:
        scene = np.asarray(image)[:2160, :3840]
    _save_panning_video(folder / "4k.mp4", scene, 24)
    peak = peak_bytes([*COMMAND, folder / "4k.mp4"]) / 1e9
    return at_most("Peak memory of the command on 4K video", peak, 1.1, "{:.2f} GB")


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
