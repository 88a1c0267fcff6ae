"""
Unevenly lit text needs only one threshold afterwards
=====================================================

The left of this page lies in shade, so a global threshold takes its paper for ink.
LIME takes the letters for texture and the shading for light, and dividing by that light
evens out the paper. Before a threshold, use ``gamma=1`` to remove all of the shading,
and ``clip=False`` to keep the values that end up above white.
"""

import matplotlib.pyplot as plt
from skimage import data, filters

import skimage_lime as lime

page = data.page() / 255
light = lime.lime_illumination(page)
even = lime.apply_illumination(page, light, gamma=1, clip=False)

panels = {
    "Input": page,
    "Otsu's threshold on the input": page > filters.threshold_otsu(page),
    "LIME, gamma=1": even / even.max(),
    "Otsu's threshold after LIME": even > filters.threshold_otsu(even),
    "The map": light,
    "Sauvola's threshold on the input": page > filters.threshold_sauvola(page, 25),
}
fig, axes = plt.subplots(3, 2, figsize=(8, 6.6), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(axes[2, 0].images[0], location="bottom", shrink=0.6, aspect=40)
plt.show()

# How far each global threshold differs from Sauvola's.
before, after, local = list(panels.values())[1::2]
assert (before != local).mean() > 0.15 > 0.03 > (after != local).mean()

# %%
# Otsu's threshold now finds all the text, and a little of the darkest corner. Sauvola's
# local threshold does as well with no enhancement, so use that if you want only black
# and white. LIME also gives the evenly lit grey page, which is scaled here to fit.
