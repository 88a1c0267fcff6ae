"""Small stored results of the default, which show when its look has changed.

After a change that is meant, look at the new results, and renew them with
``python -m tests.methods.stored``.
"""

from pathlib import Path

import numpy as np
from PIL import Image
from skimage import data

import skimage_lime as sl

FOLDER = Path(__file__).parent / "stored_results"


def _noisy(picture, sigma):
    noisy = np.random.default_rng(0).normal(picture, sigma / 255)
    return np.rint(255 * np.clip(noisy, 0, 1)).astype(np.uint8)


def _night():
    street = 0.2 * data.coffee() / 255
    street[40:70, 500:540] = street[300:320, 60:90] = 1  # Two lamps.
    return _noisy(street, 1)


def _backlit():
    portrait = data.astronaut() / 255
    portrait[:, 130:] *= 0.2
    return _noisy(portrait, 4)


PICTURES = {
    "dusk": data.rocket,
    "underexposed": lambda: _noisy(0.12 * data.chelsea() / 255, 2),
    "night": _night,
    "backlit": _backlit,
    "grey": lambda: data.camera() // 3,
}


def result(name):
    """Return every fifth pixel of the default's result, so that its grain counts."""
    return sl.auto_enhance(PICTURES[name](), dtype=np.uint8)[::5, ::5]


def stored(name):
    with Image.open(FOLDER / f"{name}.png") as picture:
        return np.asarray(picture)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name in PICTURES:
        Image.fromarray(result(name)).save(FOLDER / f"{name}.png", optimize=True)
