"""Print every figure of speed, memory and quality beside its target.

Run ``python -m tests.benchmarks [GROUP ...]`` on an idle machine, with
SKIMAGE_LIME_TESTDATA naming the folder of test photographs.
"""

import argparse
import importlib
import os
import sys
from pathlib import Path

GROUPS = (
    "overview", "comparison", "rivals",
    "lime", "solver", "volumes", "exact", "metrics", "denoising", "pbs", "video",
    "auto", "chunked", "command", "raw", "first_run", "napari",
)  # fmt: skip
VERDICTS = {True: "met", False: "MISSED", None: ""}


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of: {', '.join(GROUPS)}")
    groups = parser.parse_args().groups or GROUPS
    if unknown := set(groups) - set(GROUPS):
        parser.error(f"no group is called {unknown.pop()}; see --help")
    if not (folder := os.environ.get("SKIMAGE_LIME_TESTDATA")):
        parser.error("set SKIMAGE_LIME_TESTDATA to the folder of test photographs")

    missed = False
    for group in groups:
        print(f"\n{group}")
        module = importlib.import_module(f"tests.benchmarks.{group}")
        for label, value, target, met in module.measure(Path(folder)):
            print(f"  {label} | {value} | {target} | {VERDICTS[met]}", flush=True)
            missed |= met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
