"""
Lesson 8: Which method to pick
==============================

The package has three methods. All estimate the light and undo it, but they aim at
different things.

`auto_enhance`
    For photographs that people will look at. It measures how dark the picture is,
    corrects by that much, and denoises. Start here.
`lime_enhance`
    For seeing as much as possible, and for reproducing the LIME paper. This is the
    method of lessons 2 to 7. It lifts every region towards white, whatever the scene.
`pbs_enhance`
    For a strong lift with no :term:`clipping`, as in the paper on PBS (perceptually
    bidirectional similarity). Its map is never so low that a channel would pass white.

The first two pictures are simulated dark scenes. The third is well exposed already.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data

import skimage_lime as lime


def show(rows, height):
    """Show a row of pictures for each dictionary, with the titles of the first."""
    shape = len(rows), len(rows[0])
    _, axes = plt.subplots(*shape, figsize=(8, height), layout="constrained")
    panels = [panel for row in rows for panel in row.values()]
    for ax, panel in zip(axes.flat, panels, strict=True):
        ax.imshow(panel)
        ax.set_axis_off()
    for ax, title in zip(axes.flat, rows[0], strict=False):
        ax.set_title(title)
    plt.show()


images = [
    lime.data.scene("launch").dark[:, 106:533] / 255,
    lime.data.scene("garage").dark[:, 200:700] / 255,
    data.coffee()[:, 100:500] / 255,
]
methods = [lime.auto_enhance, lime.lime_enhance, lime.pbs_enhance]
launch, garage, cup = (
    {"Input": image} | {method.__name__: method(image) for method in methods}
    for image in images
)
show([launch, garage, cup], height=6.3)

clipped = {name: np.mean(each.max(axis=-1) > 0.999) for name, each in garage.items()}
assert clipped["lime_enhance"] > 3 * clipped["pbs_enhance"]
change = {name: np.abs(each - cup["Input"]).mean() for name, each in cup.items()}
assert change["auto_enhance"] < min(change["lime_enhance"], change["pbs_enhance"]) / 3

# %%
# LIME shows the most, but it turns the night sky bright and grainy, and burns out the
# engine. PBS keeps the engine's shading. Only `auto_enhance` leaves the well-exposed
# cup as it was, which makes it the best of the three for a mixed batch.
#
# What no method knows
# --------------------
#
# Some pictures are meant to be dark. A *low-key* portrait lights the face and lets the
# rest sink into shadow. To a program, that looks like a picture that needs help. We
# simulate one with a spotlight.

astronaut = data.astronaut()[:320, 70:390] / 255
rows, cols = np.indices(astronaut.shape[:2])
spotlight = 0.12 + 0.8 * np.exp(-((rows - 120) ** 2 + (cols - 150) ** 2) / 75**2)
low_key = astronaut * spotlight[..., np.newaxis]


def compare(image, title):
    return {
        title: image,
        "auto_enhance": lime.auto_enhance(image),
        "strength=0.3": lime.auto_enhance(image, strength=0.3),
    }


panels = compare(low_key, "Low key (simulated)")
show([panels], height=3.05)

shadows = spotlight < 0.2
assert panels["auto_enhance"][shadows].mean() > 1.3 * low_key[shadows].mean()

# %%
# `auto_enhance` lifts the background that the photographer had hidden, and the mood is
# lost. So **look at the results, and keep your originals**. For such a picture, lower
# ``strength``, or leave it out of the batch. Here is a real low-key portrait too, if it
# can be downloaded.

try:
    photograph = lime.data.photograph("portrait", max_size=500)
except (OSError, ImportError):
    print("The real photograph could not be downloaded, so its figure is left out.")
else:
    show([compare(photograph, "Low key, as taken")], height=3.1)

# %%
# Exercises
# ---------
#
# 1. Tell `auto_enhance` what matters in the simulated portrait, with
#    ``mask=spotlight > 0.5``. It then measures only the face. Does the mood survive?
# 2. Apply each method three times over to the garage. Which one settles, and which
#    keep brightening? Why does that matter if a folder is processed twice?
#
# From here, :doc:`/guide/parameters` says what to change when a result is not to your
# taste, and :doc:`/figures` leads to a lesson for each figure of the papers.
