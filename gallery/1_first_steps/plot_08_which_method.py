"""
Which method to pick
====================

All three methods estimate the light and undo it. They differ in what they promise.

`auto_enhance`
    For photographs that people will look at, and for batches of mixed ones. It
    corrects only as much as a picture needs.
`lime_enhance`
    For seeing as much as possible, and for reproducing the paper on LIME (low-light
    image enhancement). It lifts every region towards white, whatever the scene.
`pbs_enhance`
    For a strong lift that clips no colour, as in the paper on PBS (perceptually
    bidirectional similarity).

This lesson puts them side by side. The last picture is well exposed already.
"""

import matplotlib.pyplot as plt
from skimage.data import coffee

import skimage_lime as lime

images = [
    lime.data.photograph("garden_7", fallback=True, max_size=576)[:, 144:],
    lime.data.photograph("portrait", fallback=True, max_size=576)[:550],
    coffee()[:, 100:500],
]
methods = [lime.auto_enhance, lime.lime_enhance, lime.pbs_enhance]

fig, axes = plt.subplots(3, 4, figsize=(8, 6.2), layout="constrained")
for image, (first, *others) in zip(images, axes, strict=True):
    first.imshow(image)
    for ax, method in zip(others, methods, strict=True):
        ax.imshow(method(image))
titles = ["Input", *(method.__name__ for method in methods)]
for ax, title in zip(axes[0], titles, strict=True):
    ax.set_title(title)
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# LIME shows the most, and burns out the face. PBS keeps its shading.
# Only `auto_enhance` leaves the cup alone, so only it is safe to run on pictures that
# you have not looked at.
