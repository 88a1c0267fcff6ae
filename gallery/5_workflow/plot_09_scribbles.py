"""
A few scribbles spread to the edges around them
===============================================

`smooth_weighted` is the solver inside LIME, for an objective of your own. Its
*fidelity* ties each pixel to a value, and its *couplings* tie each pixel to the next.
Give fidelity only where someone drew, and make the couplings weak across the picture's
edges. The strokes' values then fill the regions that they lie in.

Here the values are changes of exposure, in :term:`stops <stop>`: positive to brighten,
and negative to darken.
"""

from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
from skimage import data, draw, filters

import skimage_lime as lime

image = data.camera() / 255
strokes = [  # Stops, and the corners of a line.
    (3.0, [(150, 110), (200, 60), (330, 40), (440, 60)]),
    (3.0, [(200, 150), (250, 230), (300, 230)]),
    (3.0, [(330, 120), (440, 110)]),
    (0.0, [(150, 200), (170, 230)]),
    (-1.0, [(110, 20), (30, 120), (40, 330), (150, 480)]),
    (0.0, [(250, 490), (300, 380), (470, 470)]),
    (0.0, [(470, 92), (505, 98)]),
    (0.0, [(380, 200), (490, 170)]),
]
stops, drawn = np.zeros(image.shape), np.zeros(image.shape, bool)
for value, corners in strokes:
    for start, end in pairwise(corners):
        line = draw.line(*start, *end)
        stops[line], drawn[line] = value, True

guide = np.log(filters.gaussian(image, 0.7) + 0.05)
steps = np.stack([np.diff(guide, axis=k, append=0) for k in (0, 1)])
couplings = 1 / (steps**2 + 1e-4)
spread = lime.smooth_weighted(stops, couplings, fidelity=1e4 * drawn)
edited = np.clip(image * 2 ** (spread / 2.2), 0, 1)  # Stops, on encoded values.

fig, axes = plt.subplots(1, 3, figsize=(8, 2.8), layout="constrained")
colors = {"cmap": "coolwarm", "vmin": -3, "vmax": 3}
axes[0].imshow(image, cmap="gray", vmin=0, vmax=1)
axes[0].scatter(*np.nonzero(drawn)[::-1], s=2, c=stops[drawn], **colors)
shown = axes[1].imshow(spread, **colors)
axes[2].imshow(edited, cmap="gray", vmin=0, vmax=1)
for ax, title in zip(axes, ["Input and strokes", "Spread", "Result"], strict=True):
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(shown, ax=axes, shrink=0.8, label="Stops")
plt.show()

coat, sky = spread[280, 100], spread[80, 420]
assert abs(coat - 3) < 0.2
assert abs(sky + 1) < 0.2

# %%
# The coat gains three stops and the sky loses one, with no halo between them. Where an
# outline is faint the values leak through it, and one more stroke would stop that.
