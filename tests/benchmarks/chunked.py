"""A large image in chunks."""

import sys
import tempfile
from pathlib import Path

import dask.array as da
import numpy as np
import zarr

from skimage_lime import auto_enhance, lime_enhance, pbs_enhance

from .tools import at_most, mosaic, peak_bytes, report, timing_image

SIDE, CHUNK = 10_000, 2000
ENHANCE = """
import sys, dask.array as da, skimage_lime
image = da.from_zarr(sys.argv[1])
skimage_lime.auto_enhance(image, denoise=True, dtype="uint8").to_zarr(sys.argv[2])
"""


def measure(data_dir):
    image = timing_image(data_dir)
    chunked = da.from_array(image, chunks=(200, 250, 3))
    for enhance, keywords in (
        (lime_enhance, {"max_size": 400}), (pbs_enhance, {}), (auto_enhance, {}),
    ):  # fmt: skip
        for denoise in False, True:
            lazy, whole = (
                enhance(x, denoise=denoise, **keywords) for x in (chunked, image)
            )
            label = (
                f"{enhance.__name__}, {denoise=}: grey levels, chunked against whole"
            )
            worst = 255 * np.abs(lazy.compute() - whole).max()
            yield (
                report(label, worst, "{:.2f}")
                if denoise
                else at_most(label, worst, 1, "{:.2f}")
            )

    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "dark.zarr"), Path(folder, "bright.zarr")
        stored = zarr.create_array(
            source, shape=(SIDE, SIDE, 3), chunks=(CHUNK, CHUNK, 3), dtype=np.uint8
        )
        stored[...] = mosaic(image, (SIDE, SIDE))
        peak = peak_bytes([sys.executable, "-c", ENHANCE, source, target])
    label = "Peak memory of a process that enhances and denoises 100 megapixels of Zarr"
    yield at_most(label, peak / 1e9, 1.5, "{:.2f} GB")
