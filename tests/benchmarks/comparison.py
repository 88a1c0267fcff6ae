"""The table that a paper needs: every method on LOL and MEF, beside published figures.

For only some rows, run ``python -m tests.benchmarks.comparison METHOD ...``, with
SKIMAGE_LIME_TESTDATA naming the folder of test photographs.
"""

import argparse
import os
from functools import partial
from pathlib import Path

import numpy as np

from skimage_lime import auto_enhance, baselines, lime_enhance, metrics, pbs_enhance
from tests.baselines.references import PUBLISHED_LOL, RIVALS
from tests.measures import psnr, read_folder, ssim

from .tools import mean_seconds

METHODS = {
    "input": lambda image, dtype: image.astype(dtype),
    "he": baselines.equalize_histogram,
    "ahe": baselines.equalize_adaptive,
    "gc": baselines.correct_gamma,
    **RIVALS,
    "lime": lime_enhance,
    "pbs": pbs_enhance,
    "auto": auto_enhance,
}
# Entropy and NIQE, from Table 1 of the PBS paper.
PUBLISHED_MEF = {
    "input": (6.07, 4.27),
    "jiep": (7.29, 3.51),
    "lime": (7.32, 3.71),
    "npe": (7.14, 3.59),
    "pbs": (7.56, 3.37),
    "srie": (6.89, 3.84),
}
HEADING = "LOL PSNR, LOL SSIM, LOL LOE, MEF entropy, MEF NIQE, MEF LOE, seconds"


def measure(data_dir, names=METHODS):
    lows, highs, mef = (
        read_folder(data_dir / part)
        for part in ("lol/eval15/low", "lol/eval15/high", "mef")
    )
    niqe = partial(metrics.niqe, model=data_dir / "niqe" / "modelparameters.mat")
    loe = metrics.lightness_order_error
    yield "method", HEADING, "published figures in brackets", None
    for name in names:
        enhance = partial(METHODS[name], dtype=np.uint8)
        on_lol, on_mef = list(map(enhance, lows)), list(map(enhance, mef))
        their_psnr, their_ssim = PUBLISHED_LOL.get(name, (None, None))
        their_entropy, their_niqe = PUBLISHED_MEF.get(name, (None, None))
        cells = [
            _cell(map(psnr, on_lol, highs), 2, their_psnr),
            _cell(map(ssim, on_lol, highs), 3, their_ssim),
            _cell(map(loe, on_lol, highs), 0),
            _cell(map(metrics.discrete_entropy, on_mef), 2, their_entropy),
            _cell(map(niqe, on_mef), 2, their_niqe),
            _cell(map(loe, on_mef, mef), 0),
            f"{mean_seconds(enhance, lows):.3f}",
        ]
        yield name, ", ".join(cells), "", None


def _cell(scores, digits, published=None):
    beside = "" if published is None else f" ({published:.{digits}f})"
    return f"{np.mean(list(scores)):.{digits}f}{beside}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="+", choices=METHODS)
    names = parser.parse_args().methods
    if not (folder := os.environ.get("SKIMAGE_LIME_TESTDATA")):
        parser.error("set SKIMAGE_LIME_TESTDATA to the folder of test photographs")
    for name, cells, *_ in measure(Path(folder), names):
        print(f"{name}, {cells}", flush=True)


if __name__ == "__main__":
    main()
