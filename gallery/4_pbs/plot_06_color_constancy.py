"""
PBS Fig. 16: One map for each channel weakens a colour cast
===========================================================

One shared :term:`illumination map` keeps the ratios between red, green and blue, and so
keeps the :term:`colour cast` of a lamp. With ``per_channel=True`` each channel is
divided by its own map. A weak channel then gains more than a strong one, and the colour
of the light is divided out along with the darkness.

Both inputs are simulated: a garage under an orange lamp, and a cat in white light.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

garage = lime.data.scene("garage").well_lit[40:440, 200:600]
orange = np.full(garage.shape, (0.3, 0.2, 0.1))
cat, crop = lime.data.scene("cat", noise=0.3), np.s_[:, 80:380]
pairs = {
    "Orange lamp": (lime.data.underexpose(garage, orange, shot_noise=0), garage),
    "White lamp": (cat.dark[crop], cat.well_lit[crop]),
}

red_to_blue = {}
fig, axes = plt.subplots(2, 4, figsize=(8, 4.8), layout="constrained")
for row, (lamp, (image, truth)) in zip(axes, pairs.items(), strict=True):
    panels = {
        lamp: image,
        "One map": lime.pbs_enhance(image),
        "Three maps": lime.pbs_enhance(image, per_channel=True),
        "Truth": truth,
    }
    for ax, (title, panel) in zip(row, panels.items(), strict=True):
        red_to_blue[lamp, title] = panel[..., 0].mean() / panel[..., 2].mean()
        ax.imshow(panel)
        ax.set_title(title)
        ax.set_xlabel(f"red / blue = {red_to_blue[lamp, title]:.1f}")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# Three maps take most of the orange off the floor and the engine. Some stays, since a
# :term:`gamma` of 0.6 divides out only part of each map. But the maps cannot tell a
# coloured light from a large coloured thing, so they also bleach the cat's ginger fur.

one, three, true = (red_to_blue["Orange lamp", title] for title in list(panels)[1:])
assert true < three < (one + true) / 2
one, three, true = (red_to_blue["White lamp", title] for title in list(panels)[1:])
assert three < 0.85 * true
assert np.isclose(one, true, rtol=0.1)
