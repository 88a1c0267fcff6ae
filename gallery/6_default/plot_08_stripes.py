"""
A sensor's stripes go, and window blinds stay
=============================================

A sensor reads its pixels a row at a time, and each row gets a small error of its own.
In daylight nobody sees that. Brightening turns it into stripes across the picture.

A filter on small blocks, such as :term:`BM3D`, keeps them: to it they are lines in the
scene. So `denoise_bm3d` and `auto_enhance` first look along whole rows and columns. We
add stripes of one grey level to a dark picture with blinds in one corner.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import data

import skimage_lime as lime

scene = data.rocket()[100:400, 120:520] / 255 / 6 + 0.01
scene[20:130, 270:380] = np.where(np.arange(110) % 10 < 6, 0.09, 0.05)[:, None, None]

rng, grain = np.random.default_rng(0), 1.5 / 255
stripes = rng.normal(0, 1 / 255, (len(scene), 1, 1))
dark = rng.normal(scene + stripes, grain)

panels = {
    "Input": dark,
    "BM3D for white noise": lime.denoise_bm3d(dark, grain),
    "Noise measured (the default)": lime.denoise_bm3d(dark),
    "Without noise": scene,
}
fig, axes = plt.subplots(2, 2, figsize=(8, 6.6), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(np.clip(7 * panel, 0, 1))
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# All four are brightened alike. Look at the sky: given a ``sigma``, BM3D removes the
# grain and leaves the stripes plainer than before. The default removes both, and keeps
# the blinds. Stripes differ from blinds in that they run right across the picture, and
# never repeat.
#
# The mean error of each row shows how much is left.

left = {
    title: 255 * (panel - scene).mean(axis=(1, 2)).std()
    for title, panel in panels.items()
}
for title, level in left.items():
    print(f"{title + ':':30}{level:.2f} grey levels")

before, white, default, _ = left.values()
assert white > 0.7 * before
assert default < 0.35 * before
blinds = np.s_[20:130, 280:370]
assert panels["Noise measured (the default)"][blinds].std() > 0.95 * scene[blinds].std()
