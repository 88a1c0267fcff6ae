"""What a new user waits for while the kernels compile."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

from .tools import (
    at_most,
    bm3d_package_seconds,
    once,
    report,
    spsolve_seconds,
    timing_image,
)

CALL = """
import sys, skimage_lime, PIL.Image
skimage_lime.lime_enhance(PIL.Image.open(sys.argv[1]))
"""


def measure(data_dir):
    with tempfile.TemporaryDirectory() as folder:
        photo = Path(folder, "photo.jpg")
        Image.fromarray(timing_image(data_dir)).save(photo)

        cold, warm = _twice(["-c", CALL, photo], Path(folder, "library"))
        label = f"A first lime_enhance ({cold:.1f} s), in calls of spsolve"
        yield at_most(label, cold / spsolve_seconds(data_dir), 2)
        yield report("The same process again, from the cache", warm, "{:.1f} s")

        command = ["-m", "skimage_lime", photo, "--overwrite"]
        cold, warm = _twice(command, Path(folder, "command"))
        label = f"A first command ({cold:.1f} s), in calls of the bm3d package"
        yield at_most(label, cold / bm3d_package_seconds(data_dir), 2)
        yield report("The same command again, from the cache", warm, "{:.1f} s")


def _twice(arguments, cache):
    options = {
        "env": {**os.environ, "NUMBA_CACHE_DIR": str(cache)},
        "capture_output": True,
    }
    command = [sys.executable, *arguments]
    return [once(subprocess.run, command, check=True, **options) for _ in range(2)]
