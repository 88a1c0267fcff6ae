"""
Even out a 3-D stack before thresholding it
===========================================

In a fluorescence stack the light fades with depth and towards the corners, so no single
threshold finds every cell. `lime_enhance` takes the stack as one volume, with
``channel_axis=None`` and the voxel's size as ``spacing``.

The settings differ from those for a photograph. A large ``sigma`` takes whole cells for
texture, and a low ``alpha`` lets the map follow light that fades within a few slices.
``gamma=1`` removes all of that light. It pushes the cells above white, so
``clip=False`` is needed to keep them apart from the background.

This stack is simulated, and each threshold is scored against the true cells by their
overlap (intersection over union).
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import filters

import skimage_lime as lime

rng = np.random.default_rng(0)
spacing = np.array([2, 1, 1])
z, y, x = np.indices((32, 128, 128)) * spacing.reshape(3, 1, 1, 1)
cells = np.zeros(z.shape, bool)
for cz, cy, cx in rng.uniform(0, [64, 128, 128], (170, 3)):
    cells |= (z - cz) ** 2 + (y - cy) ** 2 + (x - cx) ** 2 < 6**2
light = np.exp(-z / 35 - ((y - 64) ** 2 + (x - 64) ** 2) / 80**2)
stack = rng.poisson(1000 * light * np.where(cells, 0.8, 0.3)) / 1000

options = {
    "gamma": 1,
    "alpha": 0.005,
    "sigma": 8,
    "spacing": spacing,
    "channel_axis": None,
}
blurred = filters.gaussian(stack, 12 / spacing)
results = {
    "Input (simulated)": stack,
    "LIME, clipped": lime.lime_enhance(stack, **options),
    "LIME, clip=False": lime.lime_enhance(stack, clip=False, **options),
    "Divided by a 3-D blur": lime.apply_illumination(
        stack, blurred, gamma=1, clip=False, channel_axis=None
    ),
}


def segment(result):
    found = result > filters.threshold_otsu(result.ravel())
    return found, (found & cells).sum() / (found | cells).sum()


fig, axes = plt.subplots(4, 2, figsize=(7, 7.6), layout="constrained")
for (left, right), (name, result) in zip(axes, results.items(), strict=True):
    found, overlap = segment(result)
    left.imshow(result[:, 64], cmap="gray", vmin=0, vmax=result.max(), aspect=2)
    left.set_title(name)
    right.imshow(found[:, 64], cmap="gray", aspect=2)
    right.contour(cells[:, 64], [0.5], colors="tab:orange", linewidths=0.8)
    right.set_title(f"Otsu's threshold: overlap {overlap:.2f}")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

taken, clipped, unclipped, over_blur = (segment(x)[1] for x in results.values())
usual = lime.lime_enhance(
    stack, gamma=1, clip=False, spacing=spacing, channel_axis=None
)
assert clipped < taken < 0.9 < unclipped < over_blur
assert segment(usual)[1] < taken + 0.05

# %%
# These are vertical sections, with the top of the stack above and the true cells
# outlined. Clipping makes the threshold worse than doing nothing. Unclipped, LIME finds
# nearly every cell, but only with settings chosen for this stack: with the default
# ``alpha`` and ``sigma`` it does no better than the input.
#
# The plain blur wins, with one setting. Where the light changes smoothly, as here, use
# it. LIME is for light with sharp edges, where a blur leaves a halo.
# Either way, take only the outlines from the result, and measure on the original.
