"""
One map lights the whole scene
==============================

*Mirrors Figs. 1 and 17 of the LIME paper.*

LIME estimates how much light fell on each pixel, and divides it out. All three colour
channels share one map, so hues stay as they were until a channel clips. The paper uses
one setting for all of its photographs, and so does this page: ``alpha=0.15``,
``sigma=2`` and ``gamma=0.8``, which are the defaults.
"""

import matplotlib.pyplot as plt

import skimage_lime as lime

names = ["prudential", "sunset", "night", "city"]

fig, axes = plt.subplots(3, 4, figsize=(8, 6.3), layout="constrained")
for name, (top, middle, bottom) in zip(names, axes.T, strict=True):
    image = lime.data.photograph(name, fallback=True)
    illumination = lime.lime_illumination(image)
    top.imshow(image)
    top.set_title(name)
    middle.imshow(illumination, cmap="gray", vmin=0, vmax=1)
    bottom.imshow(lime.apply_illumination(image, illumination))
for ax, label in zip(axes[:, 0], ["Input", "Map", "Result"], strict=True):
    ax.set_ylabel(label, size="large")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# The maps keep the outlines of buildings and lamps, and lose the bricks and most of the
# windows. Where a map is dark the gain is large; where it is white nothing changes. The
# gain spares nothing: the faint purple tint in the shadows of "sunset" becomes a plain
# one.
#
# The other two photographs are harder. Most of each is dark because there is little
# to see, and LIME lifts those parts too.

panels = {}
for name in ["pixel", "rain"]:
    image = lime.data.photograph(name, fallback=True)
    panels[name] = image
    panels[f"{name}, enhanced"] = lime.lime_enhance(image)

fig, axes = plt.subplots(1, 4, figsize=(8, 2.3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()
