"""
Three lines make a method that runs on arrays, Dask, video and files
====================================================================

A :term:`Retinex` method is defined by its estimate of the light: a function from an
image to an :term:`illumination map`. `enhance` supplies the rest. It calls your
function on a small copy, enlarges the map along the picture's edges, and divides by it.
Here the estimate is a morphological *closing* of the brightest channel, which fills in
dark detail and leaves the outlines of lit areas in place.
"""

import tempfile
from pathlib import Path

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np
from scipy import ndimage
from skimage import io

import skimage_lime as lime


def estimate(image):
    closed = ndimage.grey_closing(image.max(axis=-1), size=9)
    return ndimage.gaussian_filter(closed, 2)


image, _, light = lime.data.scene("alley")
options = {"gamma": 0.6, "max_size": 200}
enhanced = lime.enhance(image, estimate, **options)

small = lime.downsample_image(image, max_size=200)
pictures = {
    "Input (simulated)": image,
    "Our method": enhanced,
    "LIME": lime.enhance(image, lime.lime_illumination, **options),
}
maps = {
    "True light": light,
    "Our map": estimate(small),
    "LIME's map": lime.lime_illumination(small),
}
fig, axes = plt.subplots(2, 3, figsize=(8, 4.1), layout="constrained")
for ax, (title, panel) in zip(axes.flat, (pictures | maps).items(), strict=True):
    shown = ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(shown, ax=axes[1], shrink=0.9)
plt.show()

assert maps["Our map"].mean() > maps["LIME's map"].mean()
assert enhanced.mean() < pictures["LIME"].mean()

# %%
# The closing follows the pale mortar, so its map is lighter than LIME's, and it
# brightens less. It is also blotchy, where the true light is smooth. Both maps are
# darker than the true light, because they cannot tell dark bricks from dim light.
#
# The same function runs on a Dask array, chunk by chunk and without seams. It also runs
# on the frames of a video, where its map is steadied over time, and from file to file.
# With the ``cli`` extra, that file may be a video such as ``night.mp4``, whose sound is
# kept.

lazy = lime.enhance(da.from_array(image, chunks=(200, 200, 3)), estimate, **options)
assert np.allclose(lazy.compute(), enhanced, atol=1e-4)

pan = (image[:, left : left + 300] for left in range(0, 40, 4))
print("Frames:", len(list(lime.enhance_video(pan, method=estimate, **options))))

with tempfile.TemporaryDirectory() as name:
    dark, bright = Path(name, "alley.png"), Path(name, "bright.jpg")
    io.imsave(dark, image, check_contrast=False)
    lime.enhance_file(dark, bright, method=estimate, **options)
    print("Wrote", bright.name, io.imread(bright).shape)
