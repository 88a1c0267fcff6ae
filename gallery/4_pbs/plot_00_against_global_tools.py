"""
PBS Figs. 1 and 17: One curve cannot serve both sun and shade
=============================================================

The paper opens by comparing PBS with the automatic buttons of a phone and of a photo
editor. We cannot run those, so we use two classical corrections. *Auto levels*
stretches the values until the brightest 1% are white. *Auto gamma* raises them to a
power, chosen here to give the same mean brightness as PBS.

Both put every pixel through one curve. PBS divides by an :term:`illumination map`, so
each place gets a gain of its own. The darkness in this lesson is simulated.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq
from skimage.color import rgb2hsv

import skimage_lime as lime

image = lime.data.scene("portrait").dark / 255
enhanced = lime.pbs_enhance(image)
power = brentq(lambda power: np.mean(image**power - enhanced), 0.01, 5, xtol=1e-3)

panels = {
    "Input (simulated)": image,
    "Auto levels": np.clip(image / np.percentile(image, 99), 0, 1),
    "Auto gamma": image**power,
    "PBS": enhanced,
}
fig, axes = plt.subplots(2, 2, figsize=(7, 7.4), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# Auto levels finds the sunlit shuttle already near white, so it does little. Auto gamma
# lifts the shade, but flattens the face and takes about half the saturation out of the
# orange suit. PBS multiplies red, green and blue alike, so the suit keeps all of it.

suit = np.s_[280:340, 40:120]
saturation = {name: rgb2hsv(each[suit])[..., 1].mean() for name, each in panels.items()}
assert panels["Auto levels"].mean() < 1.3 * image.mean()
assert 0.35 < saturation["Auto gamma"] / saturation["Input (simulated)"] < 0.65
assert np.isclose(saturation["PBS"], saturation["Input (simulated)"], atol=0.01)

# %%
# Fig. 17: Four kinds of darkness, one setting
# --------------------------------------------
#
# The paper ends with four kinds of scene, all enhanced with the default settings.

scenes = {
    "alley": "Night, with a lamp",
    "cafe": "Indoors",
    "launch": "Under a night sky",
    "cat": "Evenly dim",
}
fig, axes = plt.subplots(2, 4, figsize=(8, 3.1), layout="constrained")
for (top, bottom), (name, title) in zip(axes.T, scenes.items(), strict=True):
    dark = lime.data.scene(name).dark
    top.imshow(dark)
    top.set_title(title)
    bottom.imshow(lime.pbs_enhance(dark))
axes[0, 0].set_ylabel("Input", size="large")
axes[1, 0].set_ylabel("PBS", size="large")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# The shadows open in each. The lamp's cone is still brighter than the wall beside it,
# because PBS removes only part of the darkness. The cup stays orange, because one map
# for all three channels cannot change the colour of the light.
