"""
More features match after enhancement
=====================================

ORB finds corners by their contrast, so it finds few in the dark. The LIME paper names
feature matching as a use, without a figure. Here a well-lit picture is matched to a
rotated copy in simulated darkness. The rotation is known, so each match can be checked.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import color, data, feature, transform

import skimage_lime as lime

scene = color.rgb2gray(data.stereo_motorcycle()[0])
reference = lime.downsample_image(scene, max_size=400)
motion = transform.SimilarityTransform(rotation=0.12, translation=(18, -22))
moved = transform.warp(reference, motion.inverse, mode="edge")
light = lime.data.light_field(moved.shape, low=0.05, high=0.2, rng=4)
dark = lime.data.underexpose(moved, light, read_noise=0.002)


def describe(image):
    orb = feature.ORB(n_keypoints=1000, n_scales=3)
    orb.detect_and_extract(image)
    return orb.keypoints, orb.descriptors


views = {
    "Well lit": moved,
    "Dark (simulated)": dark,
    "Enhanced": lime.lime_enhance(dark, gamma=0.7),
}
points, descriptors = describe(reference)

fig, axes = plt.subplots(2, 2, figsize=(8, 5.9), layout="constrained")
axes[0, 0].imshow(reference, cmap="gray", vmin=0, vmax=1)
axes[0, 0].plot(*points[:, ::-1].T, ".", color="yellow", markersize=4)
axes[0, 0].set_title(f"Reference: {len(points)} keypoints")
for ax, (name, view) in zip(axes.flat[1:], views.items(), strict=True):
    new_points, new_descriptors = describe(view)
    pairs = feature.match_descriptors(descriptors, new_descriptors, max_ratio=0.8)
    # Keypoints are (row, column), and transforms take (x, y).
    start, end = points[pairs[:, 0], ::-1], new_points[pairs[:, 1], ::-1]
    correct = np.linalg.norm(motion(start) - end, axis=1) < 3

    ax.imshow(view, cmap="gray", vmin=0, vmax=1)
    ax.plot(*end[correct].T, ".", color="lime", markersize=4)
    ax.set_title(f"{name}: {correct.sum()} correct of {len(pairs)}")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# Each green dot is a correct match. In the dark they are few, and all near the lamp.
# After enhancement they spread over most of the scene. Mind the highlights, though: a
# corner that burns out is lost, so gamma is below its default here, and a picture that
# is only a little dim may match better as it is.
