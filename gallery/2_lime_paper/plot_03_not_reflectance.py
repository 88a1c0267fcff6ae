"""
Enhancement keeps the shading that reflectance drops
====================================================

*Mirrors Fig. 3 of the LIME paper, and of the PBS paper.*

Intrinsic image decomposition also writes a photograph as a product, and looks for the
*reflectance*: the paint, with all shading removed. But shading is how we see shape.
An enhancement should lift the darkness and leave some of it.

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
    "LIME": lime.lime_enhance(image),
}
fig, axes = plt.subplots(1, 3, figsize=(8, 3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The reflectance is a flat hexagon. LIME's result is bright and still a box, because
# it divides by the map to the power 0.8 and not by the whole of it.
