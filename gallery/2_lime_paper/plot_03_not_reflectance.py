"""
Fig. 3: Enhancement keeps the shading that reflectance drops
============================================================

Intrinsic image decomposition also writes a photograph as a product, and looks for the
:term:`reflectance`: the paint, with all shading removed. But shading is how we see
shape. An enhancement should lift the darkness and leave some of it. The PBS paper makes
the same point in its Fig. 3.

The scene here is simulated, so that its reflectance is known: a painted box, with
three faces in three different lights.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.draw import polygon2mask

import skimage_lime as lime

shape = (300, 300)
faces = {  # The light on each face, and its corners.
    0.30: [(30, 150), (85, 260), (140, 150), (85, 40)],
    0.12: [(85, 40), (140, 150), (270, 150), (215, 40)],
    0.04: [(85, 260), (140, 150), (270, 150), (215, 260)],
}
rows, cols = np.indices(shape)
dots = np.hypot(rows % 20 - 10, cols % 20 - 10) < 3
paint = np.where(dots[..., None], (0.55, 0.2, 0.1), (0.95, 0.7, 0.3))

reflectance = np.full((*shape, 3), (0.3, 0.4, 0.5))
shading = np.full(shape, 0.05)
for light, corners in faces.items():
    face = polygon2mask(shape, corners)
    reflectance[face], shading[face] = paint[face], light
image = lime.data.underexpose(reflectance, shading, shot_noise=0)

panels = {
    "Input (simulated)": image,
    "True reflectance": reflectance,
    "True light": shading,
    "LIME's map": lime.lime_illumination(image),
}
fig, axes = plt.subplots(1, 4, figsize=(8, 2.2), layout="constrained")
for ax, (title, panel) in zip(axes, panels.items(), strict=True):
    shown = ax.imshow(panel, cmap="gray", vmin=0, vmax=0.3)
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(shown, ax=axes, shrink=0.8)
plt.show()

# %%
# The reflectance is a flat hexagon. LIME's result is still a box, for two reasons. It
# divides by the map to the power :term:`gamma` = 0.8, and not by the whole of it. And
# its map is smoothed, which evens out part of the difference between the faces, so that
# part is never divided out. We switch each off in turn; ``alpha=0`` is no smoothing.
# Each title ends with how many times brighter the top face is than the right.

top, _, right = (polygon2mask(shape, corners) for corners in faces.values())
ratios = {}

# sphinx_gallery_thumbnail_number = 2
fig, axes = plt.subplots(1, 4, figsize=(8, 2.6), layout="constrained")
settings = [(0.15, 0.8), (0.15, 1), (0, 0.8), (0, 1)]
for ax, (alpha, gamma) in zip(axes, settings, strict=True):
    result = lime.lime_enhance(image, alpha=alpha, gamma=gamma)
    ratio = ratios[alpha, gamma] = result[top].mean() / result[right].mean()
    ax.imshow(result)
    ax.set_title(f"alpha={alpha}, gamma={gamma}\n{ratio:.2f} times", size="medium")
    ax.set_axis_off()
plt.show()

assert ratios[0.15, 0.8] > max(ratios[0.15, 1], ratios[0, 0.8])
assert min(ratios[0.15, 1], ratios[0, 0.8]) > 1.1
assert abs(ratios[0, 1] - 1) < 0.05

# %%
# The first panel has the defaults. Either cause alone keeps the box, and only with both
# switched off does it go flat.
