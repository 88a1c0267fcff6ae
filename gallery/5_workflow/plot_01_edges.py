"""
Edges come back with the light
==============================

Most analysis has a threshold somewhere, and a threshold that suits the lit part of a
picture misses the shadow. The LIME paper suggests enhancing first. We try that with
Canny's edge detector, at one setting for all pictures. The darkness is simulated, so
the edges of the well-lit view can serve as the truth.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import color, feature, morphology

import skimage_lime as lime

dark, well_lit, _ = lime.data.scene("garage")
images = {
    "Well lit": well_lit,
    "Input (simulated)": dark,
    "lime_enhance": lime.lime_enhance(dark, denoise=True),
}
edges = {
    name: feature.canny(color.rgb2gray(image), sigma=2)
    for name, image in images.items()
}


def share_near(these, those):
    """The share of these edge pixels that lie within a pixel of one of those."""
    return morphology.dilation(those, np.ones((3, 3)))[these].mean()


found = {name: share_near(edges["Well lit"], mask) for name, mask in edges.items()}
false = {name: 1 - share_near(mask, edges["Well lit"]) for name, mask in edges.items()}

fig, axes = plt.subplots(3, 2, figsize=(8, 8.7), layout="constrained")
for (left, right), name in zip(axes, images, strict=True):
    left.imshow(images[name])
    left.set_title(name)
    right.imshow(edges[name], cmap="gray_r")
    right.set_title(f"{found[name]:.0%} of the edges found, {false[name]:.0%} false")
axes[0, 1].set_title("The true edges")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

assert found["Input (simulated)"] < 0.4 < 0.85 < found["lime_enhance"]
assert false["lime_enhance"] > false["Input (simulated)"]

# %%
# In the dark, the detector finds about a third of the edges, and loses the shelves and
# the rear wheel. After enhancement it finds about nine in ten. More of its edges are
# false, too: look at the outlines of the lamps' shadows on the floor.
