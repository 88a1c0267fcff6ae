"""
Entropy measures the use of grey levels, not the quality
========================================================

*Mirrors Table 1 of the PBS paper.*

A real dark photograph seldom has a well-lit twin to be compared with, so the paper
scores each result alone. Its first score is *entropy*: how evenly the 256 grey levels
are used. One level alone gives 0 bits, and all in equal shares give 8. A dark picture
crowds into the lowest few, and brightening spreads it out.
"""

import os

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime
from skimage_lime.metrics import discrete_entropy

image = lime.data.photograph("lantern", fallback=True, max_size=576)
enhanced = lime.pbs_enhance(image)

rng = np.random.default_rng(0)
shuffled = rng.permutation(enhanced.reshape(-1, 3)).reshape(image.shape)
panels = {
    "Input": image / 255,
    "PBS": enhanced,
    "Its pixels, shuffled": shuffled,
    "Pure noise": rng.random(image.shape[:2]),
}
fig, axes = plt.subplots(
    2, 4, figsize=(8, 3.6), sharey="row", height_ratios=[4, 3], layout="constrained"
)
for (top, bottom), (title, panel) in zip(axes.T, panels.items(), strict=True):
    top.imshow(panel, cmap="gray")
    top.set_title(f"{title}\n{discrete_entropy(panel):.2f} bits")
    top.set_axis_off()
    grey = panel @ (0.299, 0.587, 0.114) if panel.ndim == 3 else panel
    bottom.hist(255 * grey.ravel(), bins=32, range=(0, 255), color="0.4", log=True)
    bottom.set_xlabel("grey level")
axes[1, 0].set_ylabel("pixels")
plt.show()

# %%
# PBS widens the histogram, and the score rises. But the score sees *only* the
# histogram. Shuffling the pixels destroys the picture and costs nothing, and pure noise
# wins. So entropy can compare results that you have already looked at, and no more.
#
# With that in mind, here is the paper's table, on our photographs.

names = ["garden_8", "guitar", "lantern", "night", "portrait", "rain"]
images = [lime.data.photograph(name, fallback=True, max_size=576) for name in names]
methods = {
    "Input": np.asarray,
    "Equalised": lime.baselines.equalize_histogram,
    "LIME": lime.lime_enhance,
    "PBS": lime.pbs_enhance,
}
results = {title: list(map(method, images)) for title, method in methods.items()}


def print_table(heading, score):
    print(f"{heading:10}", *(f"{name:>9}" for name in [*names, "mean"]))
    for title, row in results.items():
        scores = [score(result) for result in row]
        print(f"{title:10}", *(f"{each:9.2f}" for each in [*scores, np.mean(scores)]))


print_table("Entropy", discrete_entropy)

# %%
# Both LIME and PBS raise every photograph's entropy, and the darkest gains most.
#
# The paper's second score is the Natural Image Quality Evaluator (NIQE), which is lower
# the more a picture's local contrast resembles that of clean photographs. It needs its
# authors' model, which ``metrics.niqe(result)`` downloads on first use. This lesson
# does not: to add the table, set the environment variable below to a copy's path.

if model := os.environ.get("SKIMAGE_LIME_NIQE_MODEL"):
    print_table("NIQE", lambda result: lime.metrics.niqe(result, model))
