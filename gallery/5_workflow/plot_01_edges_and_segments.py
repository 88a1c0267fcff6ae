"""
Edges and segments come back with the light
===========================================

Most analysis has a threshold somewhere, and a threshold that suits the lit part of a
picture misses the shadow. The LIME paper suggests enhancing first, and has no figure
for it. Here the dark input is simulated, so each result can be counted against the
same analysis of the well-lit picture.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import color, data, feature, filters, morphology

import skimage_lime as lime


def three_versions(truth, **options):
    light = lime.data.light_field(truth.shape, rng=4)
    dark = lime.data.underexpose(truth, light, read_noise=0.002)
    return {
        "Well lit": truth,
        "Dark (simulated)": dark,
        "Enhanced": lime.lime_enhance(dark, denoise=True, **options),
    }


def show(images, masks, captions):
    _, axes = plt.subplots(2, 3, figsize=(8, 4.6), layout="constrained")
    for (top, bottom), name in zip(axes.T, images, strict=True):
        top.imshow(images[name], cmap="gray", vmin=0, vmax=1)
        top.set_title(name)
        bottom.imshow(masks[name], cmap="gray_r")
        bottom.set_title(captions[name], size="medium")
    plt.setp(axes, xticks=[], yticks=[])
    plt.show()


# %%
# First Canny edges, with one setting for all three. An edge pixel counts as found if
# there is one within a pixel of it.

images = three_versions(color.rgb2gray(data.stereo_motorcycle()[0])[:, 40:700])
edges = {name: feature.canny(image, sigma=2) for name, image in images.items()}

captions = {}
for name, found in edges.items():
    hits = np.sum(edges["Well lit"] & morphology.dilation(found))
    false = np.sum(found & ~morphology.dilation(edges["Well lit"]))
    captions[name] = f"{hits} found, {false} false"
show(images, edges, captions)

# %%
# The dark picture loses the whole back of the motorcycle. Enhancement finds most of it
# again, at the price of some false edges, such as the shadow's own.
#
# Next, segmentation by Otsu's threshold, which separates ink from paper only if all the
# paper is lighter than all the ink. scikit-image's page is unevenly lit already, so the
# well-lit version is the page divided by its own background.

page = data.page() / 255
page = page / filters.gaussian(morphology.dilation(page, morphology.disk(7)), 3)
images = three_versions(page.clip(0, 1)[:, :280], gamma=1, alpha=0.03)
ink = {name: image < filters.threshold_otsu(image) for name, image in images.items()}
captions = {
    name: f"{np.sum(mask != ink['Well lit'])} pixels wrong"
    for name, mask in ink.items()
}
show(images, ink, captions)

# %%
# In the dark, the threshold separates shadow from light. After enhancement it separates
# ink from paper. That took ``gamma=1`` and a smaller ``alpha``: the defaults leave some
# of the shadow on purpose, which pleases the eye and misleads a threshold.
