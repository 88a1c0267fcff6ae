"""Developing a 24-megapixel RAW file, against the release."""

import tempfile
from pathlib import Path

import numpy as np
from skimage import data

from tests.files.test_raw import GRID, LINEAR, PATTERNS, gain_map, opcodes, save

from .release import race

SHAPE = 4000, 6000
DEVELOP = """[
    reading.read_picture(path, reading.formats.RAW, 10**8) is None
    for reading in [__import__("skimage_lime._files.pictures.reading", fromlist="*")]
]"""


def measure(data_dir: Path):
    """Yield (label, value, target, whether it is met) for each figure."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "night.dng")
        _save_with_every_fault(path)
        ours, released, _ = race(DEVELOP, path=path)
    yield (
        "Developing 24 megapixels with shading, hot pixels, noise and a clipped lamp",
        f"{ours / released:.2f} times the release ({ours:.2f} s, {released:.2f} s)",
        "at most 1.2",
        ours <= 1.2 * released,
    )


def _save_with_every_fault(path):
    random = np.random.default_rng(0)
    light = 300 * (data.camera() / np.float32(255)) ** 2.2
    samples = np.tile(light, (8, 12))[: SHAPE[0], : SHAPE[1]]
    samples += 12 * random.standard_normal(SHAPE, np.float32)
    samples.flat[random.integers(samples.size, size=2000)] += 3000
    samples[100:300, 100:300] = 14500
    maps = [
        gain_map(GRID[..., [color]], place, step=2, shape=SHAPE)
        for place, color in np.ndenumerate(PATTERNS["bayer"])
    ]
    save(samples, tags=[opcodes(LINEAR, *maps)], name=path)
