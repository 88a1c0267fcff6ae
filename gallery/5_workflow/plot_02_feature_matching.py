"""
More features match after enhancement, or with a lower threshold
================================================================

Stitching, tracking and 3-D reconstruction all start by finding the same points in two
pictures. The detector SIFT (scale-invariant feature transform) drops points whose
contrast is under a threshold, so it finds few in the dark.

The garage is the left view of a stereo pair, in simulated darkness. We match it to the
well-lit right view. The pair comes with its true *disparity*, which is how far each
point moves between the views, so we can tell which matches are correct.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage import color, data, feature

import skimage_lime as lime

dark = lime.data.scene("garage", stops=-2).dark
_, right_view, disparity = data.stereo_motorcycle()


def describe(image, **options):
    sift = feature.SIFT(upsampling=1, **options)
    sift.detect_and_extract(color.rgb2gray(image))
    return sift.keypoints, sift.descriptors


targets, target_descriptors = describe(right_view)


def match(image, **options):
    """Return the points that found a partner, and whether it is the right one."""
    points, descriptors = describe(image, **options)
    pairs = feature.match_descriptors(descriptors, target_descriptors, max_ratio=0.8)
    rows, cols = points[pairs[:, 0]].T
    expected = np.column_stack([rows, cols - disparity[rows, cols]])
    known = np.isfinite(expected[:, 1])
    error = np.linalg.norm(expected - targets[pairs[:, 1]], axis=1)
    return points[pairs[known, 0]], error[known] < 3


trials = {
    "Input": (dark, {}),
    "auto_enhance": (lime.auto_enhance(dark), {}),
    "lime_enhance": (lime.lime_enhance(dark), {}),
    "Input, threshold / 10": (dark, {"c_dog": 0.0013}),
}
counts = []
fig, axes = plt.subplots(2, 2, figsize=(8, 5.9), layout="constrained")
for ax, (name, (image, options)) in zip(axes.flat, trials.items(), strict=True):
    points, correct = match(image, **options)
    counts.append(correct.sum())
    ax.imshow(image)
    ax.plot(*points[correct].T[::-1], ".", color="cyan", markersize=3)
    ax.set_title(f"{name}: {correct.sum()} correct of {len(points)}")
    ax.set_axis_off()
plt.show()

as_taken, after_auto, after_lime, lower_threshold = counts
assert min(after_auto, after_lime) > 4 * as_taken
assert lower_threshold > 0.9 * max(after_auto, after_lime)

# %%
# Each dot is a correct match. In the input there are few, and most lie near the
# headlamp. Either enhancement gives several times as many, spread over the picture,
# which is what a good alignment needs.
#
# But enhancement adds no information. The last panel lowers SIFT's contrast threshold,
# ``c_dog``, and does as well on the dark input. So enhance when you cannot tune the
# detector, or when one setting must serve both bright and dark pictures.
