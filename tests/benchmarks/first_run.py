"""What a user waits for in a short run: first with compiling, and then without."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from .release import CHECKOUT, release_folder
from .tools import once, report, timing_image

SCRIPT = """
import sys, skimage_lime, PIL.Image
skimage_lime.lime_enhance(PIL.Image.open(sys.argv[1]))
"""
FIRST_ROUNDS, LATER_ROUNDS = 2, 9


def measure(data_dir):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        photo = folder / "photo.jpg"
        Image.fromarray(timing_image(data_dir)).save(photo)
        command = ["-m", "skimage_lime", photo, "--overwrite"]
        for label, arguments, targets in (
            ("skimage-lime photo.jpg", command, (None, 0.9)),
            ("A script that calls lime_enhance", ["-c", SCRIPT, photo], (None, None)),
        ):
            first, later = _first_and_later(arguments, folder)
            yield _compare(f"{label}, the very first run", *first, targets[0])
            yield _compare(f"{label}, a later run", *later, targets[1])


def _first_and_later(arguments, folder):
    """Median seconds of this checkout and of the release, which take turns."""
    versions = CHECKOUT, release_folder()
    for version in versions:  # Writes the bytecode, as pip does when it installs.
        _run(arguments, version, folder, kernels="")
    first = []
    for _ in range(FIRST_ROUNDS):
        kernels = tempfile.mkdtemp(dir=folder)
        first.append([_run(arguments, each, folder, kernels) for each in versions])
    later = [
        [_run(arguments, each, folder, kernels) for each in versions]
        for _ in range(LATER_ROUNDS)
    ]
    return [map(statistics.median, zip(*runs, strict=True)) for runs in (first, later)]


def _run(arguments, version, folder, kernels):
    variables = {
        "NUMBA_CACHE_DIR": kernels,
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(folder / "bytecode"),
    }
    return once(
        subprocess.run, [sys.executable, *arguments],
        cwd=version, env=os.environ | variables, check=True, capture_output=True,
    )  # fmt: skip


def _compare(label, ours, released, target):
    value = f"{ours:.2f} s, {released / ours:.2f} times as fast as the release"
    if target is None:
        return report(label, value, "{}")
    return label, value, f"{target} or more", bool(released / ours >= target)
