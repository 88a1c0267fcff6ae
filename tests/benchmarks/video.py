"""Steadiness and speed on video."""

import numpy as np

from skimage_lime import downsample_image, enhance_video
from tests.measures import add_sensor_noise, flicker, psnr, read

from .tools import at_least, at_most, mosaic, report, seconds, timing_image


def measure(data_dir):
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

    wide = mosaic(timing_image(data_dir), (1080, 2000))
    pan = [
        np.ascontiguousarray(wide[:, left : left + 1920]) for left in range(0, 24, 4)
    ]
    for keywords in {"method": "lime", "max_size": 400}, {"denoise": False}, {}:
        rate = len(pan) / seconds(_drain, pan, keywords)
        yield report(f"Frames a second at 1080p, {keywords or 'defaults'}", rate)


def _drain(frames, keywords):
    for _ in enhance_video(frames, dtype=np.uint8, **keywords):
        pass
