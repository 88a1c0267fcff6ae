"""Steadiness, denoising and speed on video."""

import itertools
import shutil
from functools import partial

import av
import numpy as np

from skimage_lime import denoise_bm3d, denoise_video, downsample_image, enhance_video
from tests.denoising.shaking import shaken
from tests.measures import add_sensor_noise, flicker, psnr, read, read_folder

from . import video_peers
from .release import race
from .tools import at_least, at_most, faster, once, report, seconds

# A mean over time has had its start by this frame.
SETTLED = 5
# Each peer has the best settings that a search on these very clips found.
DENOISERS = {
    "denoise_video": lambda frames: list(denoise_video(frames, dtype=np.uint8)),
    "denoise_bm3d": lambda frames: [denoise_bm3d(x, dtype=np.uint8) for x in frames],
    "OpenCV": partial(video_peers.opencv, luma=10, chroma=12),
}
if shutil.which("ffmpeg"):
    DENOISERS["hqdn3d"] = partial(video_peers.ffmpeg, graph="hqdn3d=30:45:15:25")
    DENOISERS["nlmeans"] = partial(video_peers.ffmpeg, graph="nlmeans=s=7:p=5")


def measure(data_dir):
    clips = list(map(read_folder, sorted((data_dir / "clips" / "clean").iterdir())))
    with av.open(data_dir / "clips" / "dark" / "huts.mp4") as video:
        start = itertools.islice(video.decode(video=0), 24)
        night = add_noise([frame.to_ndarray(format="rgb24") for frame in start], 3)
    yield from _steadiness(data_dir)
    yield from _gains(clips)
    yield from _peers(clips, night)
    yield from _speed(night)


def add_noise(frames, levels):
    rng = np.random.default_rng(0)
    return [np.rint(rng.normal(x, levels)).clip(0, 255).astype("B") for x in frames]


def mean_psnr(frames, clean):
    return np.mean(list(map(psnr, frames, clean))[SETTLED:])


def _steadiness(data_dir):
    scene, other = (
        downsample_image(read(data_dir / "lime" / name), max_size=360)[:240, :320]
        for name in ("1.bmp", "2.bmp")
    )
    still = add_sensor_noise([scene] * 40)
    cut = add_sensor_noise([scene] * 10 + [other])
    for method, keywords in ("lime", {}), ("pbs", {}), ("auto", {"denoise": False}):
        steady, alone = (
            flicker(enhance_video(still, method=method, **keywords, **weight))
            for weight in ({}, {"temporal_weight": 0})
        )
        label = f"{method}: variation of a still scene's map, against frame by frame"
        yield at_most(label, steady / alone, 0.5, "{:.2f}")
        *_, after = enhance_video(cut, method=method, **keywords)
        (fresh,) = enhance_video(cut[-1:], method=method, **keywords)
        label = f"{method}: the frame after a cut, against that frame alone"
        yield at_least(label, psnr(after, fresh), 35, "{:.0f} dB")


def _gains(clips):
    gains = [_gain(clip, sigma) for clip in clips for sigma in (10 / 255, 30 / 255)]
    label = "denoise_video over BM3D on each frame, at sigma 10 and 30"
    yield at_least(f"{label}: mean", np.mean(gains), 0.8, "{:+.2f} dB")
    yield at_least(f"{label}: worst", min(gains), 0, "{:+.2f} dB")
    hard = [list(shaken(clip[::2], parallax=0.5)) for clip in clips]
    hard += [clip[::3] for clip in clips]
    worst = min(_gain(clip, sigma / 255) for clip in hard for sigma in (10, 30))
    label = "The same, on a fast or a shaking camera: worst"
    yield at_least(label, worst, -0.3, "{:+.2f} dB")


def _gain(clip, sigma):
    rng = np.random.default_rng(0)
    noisy = [rng.normal(frame / 255, sigma).astype(np.float32) for frame in clip]
    alone = [denoise_bm3d(frame, sigma) for frame in noisy]
    return mean_psnr(denoise_video(noisy, sigma), clip) - mean_psnr(alone, clip)


def _peers(clips, night):
    noisy = [add_noise(clip, 20) for clip in clips]
    score = np.mean(list(map(mean_psnr, noisy, clips)))
    yield report("Clips with noise of sigma 20", score, "{:.1f} dB")
    for name, denoise in DENOISERS.items():
        score = np.mean(list(map(mean_psnr, map(denoise, noisy), clips)))
        frames = night if name in ("denoise_video", "hqdn3d") else night[:7]
        rate = len(frames) / once(denoise, frames)
        yield name, f"{score:.1f} dB, {rate:.2g} frames a second at 1080p", "", None


def _speed(night):
    for keywords in {"method": "lime", "max_size": 400}, {"denoise": False}, {}:
        rate = len(night) / seconds(_drain, night, keywords)
        yield report(f"Frames a second at 1080p, {keywords or 'defaults'}", rate)
    code = "sum(1 for _ in sl.enhance_video(frames, dtype=np.uint8))"
    ours, released, _ = race(code, rounds=15, frames=night)
    yield faster(
        "enhance_video on noisy 1080p, against the release", ours, released, 1.6
    )


def _drain(frames, keywords):
    for _ in enhance_video(frames, dtype=np.uint8, **keywords):
        pass
