"""
LIME beside the classical methods
=================================

*Mirrors Figs. 9 and 10 of the LIME paper. CVC, LDR, MF, NPE and SRIE are absent.*

Histogram equalisation (HE) and gamma correction (GC) put every pixel through one
curve, wherever it is. Adaptive equalisation (AHE) has a curve for each tile. All
three act on V of HSV here, as in the paper. Dehazing (DeHz) and LIME estimate a map;
DeHz gets the classical one, a local maximum, which is the dark channel of the negative.
"""

import matplotlib.pyplot as plt

import skimage_lime as lime
from skimage_lime import baselines


def compare(name, top, left, size=110):
    image = lime.data.photograph(name, fallback=True)
    local_max = lime.initial_illumination(image, method="local_max")
    results = {
        "Input": image,
        "HE": baselines.equalize_histogram(image),
        "AHE": baselines.equalize_adaptive(image),
        "GC": baselines.correct_gamma(image),
        "DeHz": baselines.dehaze_inverted(image, illumination=local_max**0.8),
        "LIME": lime.lime_enhance(image),
    }
    _, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
    for ax, (title, result) in zip(axes.flat, results.items(), strict=True):
        ax.imshow(result)
        ax.add_patch(plt.Rectangle((left, top), size, size, color="yellow", fill=False))
        ax.set(title=title, xticks=[], yticks=[])
        zoom = ax.inset_axes((0, 0.55, 0.45, 0.45), xticks=[], yticks=[])
        zoom.imshow(result[top : top + size, left : left + size])
        zoom.spines[:].set_color("yellow")
    plt.show()


compare("sunset", top=340, left=130)

# %%
# Look at the enlarged building. AHE barely lifts it. GC lifts it but flattens it, since
# its curve compresses contrast everywhere. HE makes the flat wall beside it blotchy,
# and DeHz leaves a dark square round each lamp. LIME is the brightest and keeps the
# detail, along with the purple tint that the shadows had.

compare("night", top=420, left=100)

# %%
# HE spends its range on the most common levels, which are nearly black, and has too
# little left for the brick wall. LIME gives the wall and the cyclist the most contrast,
# and burns out the brightest parts of both.
