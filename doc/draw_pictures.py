"""Redraw the pictures of README.md and doc/gallery.md.

The page itself is the list. Each of its pictures links to a lesson, and the number that
ends the picture's name says which of that lesson's figures it is.
"""

import io
import os
import re
import runpy
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import skimage_lime

DOC = Path(__file__).parent
LINKED_PICTURE = re.compile(r"\]\((pictures/\w+_(\d)\.jpg)\)\]\((\S+\.py)\)")
# An 8-inch figure is then 800 pixels wide, about the width of a code host's page.
DPI = 100


def draw_before_and_after() -> None:
    """Draw the README's picture."""
    dark = skimage_lime.data.scene("garage", stops=-1).dark
    gap = np.full((len(dark), 8, 3), 255, np.uint8)
    pair = np.hstack([dark, gap, skimage_lime.auto_enhance(dark, dtype=np.uint8)])
    Image.fromarray(pair).save(DOC / "pictures/garage.jpg", quality=88, optimize=True)


def draw_figure(picture: str, number: str, lesson: str) -> None:
    """Run a lesson, and save one of its figures."""
    runpy.run_path(str(DOC / lesson), run_name="__main__")
    drawn = io.BytesIO()
    plt.figure(int(number)).savefig(drawn, format="png", dpi=DPI)
    plt.close("all")
    Image.open(drawn).convert("RGB").save(DOC / picture, quality=85, optimize=True)


if __name__ == "__main__":
    plt.switch_backend("agg")
    plt.show = lambda: None
    (DOC / "pictures").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as empty:
        # Downloaded photographs are not ours to put in the repository.
        os.environ["SKIMAGE_LIME_DATADIR"] = empty
        draw_before_and_after()
        for found in LINKED_PICTURE.findall((DOC / "gallery.md").read_text("utf-8")):
            draw_figure(*found)
