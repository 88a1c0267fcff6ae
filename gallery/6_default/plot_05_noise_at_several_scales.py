"""
A camera's noise is wider than a pixel
======================================

Textbook noise is *white*: each pixel has its own error, so averaging four pixels halves
it. A camera's noise starts out so. But the camera then interpolates the colours,
smooths the picture and compresses it, and each step spreads an error over its
neighbours. Averaging a few pixels then hardly helps.

We measure this on a smooth tree trunk in a phone's photograph of a garden at night.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.transform import downscale_local_mean

import skimage_lime as lime

photo = lime.data.photograph("garden_8", fallback=True) / np.float32(255)
trunk = photo[2200:2840, 3460:3620]


def spread(image, size):
    """How much neighbouring squares of this size differ, in grey levels."""
    means = downscale_local_mean(image, (size, size, 1))
    return 255 * np.mean(np.abs(np.diff(means, axis=1)))


sizes = [1, 2, 4, 8, 16]
white = np.random.default_rng(0).normal(0, lime.estimate_noise(trunk), trunk.shape)
fig, ax = plt.subplots(figsize=(6, 3.2), layout="constrained")
ax.plot(sizes, [spread(trunk, size) for size in sizes], "o-", label="The phone's noise")
ax.plot(sizes, [spread(white, size) for size in sizes], "o-", label="White noise")
ax.set(xscale="log", xlabel="side of the squares that are averaged, in pixels")
ax.set(ylabel="difference, in grey levels", ylim=0)
ax.set_xticks(sizes, labels=sizes)
ax.minorticks_off()
ax.legend()
plt.show()

# %%
# White noise halves at each step, and the phone's falls far more slowly. So one number
# cannot describe it, and a filter on blocks of 8 x 8 pixels cannot reach all of it.
#
# Given a ``sigma``, `denoise_bm3d` takes the noise for white. Without one, it measures
# and filters at the full size, a half, a quarter and an eighth.

# sphinx_gallery_thumbnail_number = 2
crop = photo[1300:2068, 2800:3568]
sigma = lime.estimate_noise(crop)
panels = {
    "As taken": crop,
    "One scale, at the noise's level": lime.denoise_bm3d(crop, sigma),
    "One scale, five times as strong": lime.denoise_bm3d(crop, 5 * sigma),
    "Several scales (the default)": lime.denoise_bm3d(crop),
}
fig, axes = plt.subplots(2, 2, figsize=(8, 6.6), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(np.clip(9 * panel[330:570, 400:700], 0, 1))
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# All four are brightened alike. Look at the trunk on the right. One scale leaves specks
# and blotches of colour, and more strength wipes out the bark along with them. Several
# scales even out the colour, and keep more of the bark.
