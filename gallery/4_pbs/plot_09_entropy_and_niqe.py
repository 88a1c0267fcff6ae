"""
PBS Table 1: Entropy measures the use of grey levels, not the quality
=====================================================================

A real dark photograph seldom has a well-lit twin to be compared with, so the paper
scores each result alone. Its first score is *entropy*: how evenly the 256 grey levels
are used. One level alone gives 0 bits, and all in equal shares give 8. A dark picture
crowds into the lowest few, and brightening spreads it out.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime
from skimage_lime.metrics import discrete_entropy

image = lime.data.scene("garage").dark
enhanced = lime.pbs_enhance(image)

rng = np.random.default_rng(0)
shuffled = rng.permutation(enhanced.reshape(-1, 3)).reshape(image.shape)
panels = {
    "Input (simulated)": image / 255,
    "PBS": enhanced,
    "Its pixels, shuffled": shuffled,
    "Pure noise": rng.random(image.shape[:2]),
}
fig, axes = plt.subplots(
    2, 4, figsize=(8, 3.4), sharey="row", height_ratios=[1, 1], layout="constrained"
)
for (top, bottom), (title, panel) in zip(axes.T, panels.items(), strict=True):
    top.imshow(panel, cmap="gray", vmin=0, vmax=1)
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

dark, bright, scrambled, noise = map(discrete_entropy, panels.values())
assert dark < bright < noise
assert np.isclose(bright, scrambled)

# %%
# With that in mind, here is the paper's table on our six simulated scenes, without its
# two trained networks. The other methods are introduced in
# :ref:`sphx_glr_auto_examples_4_pbs_plot_10_comparison.py`. Each scene is reduced to
# 400 pixels across, to save time.

names = ["garage", "alley", "portrait", "cafe", "launch", "cat"]
images = [
    lime.downsample_image(lime.data.scene(name).dark, max_size=400) for name in names
]
methods = {
    "Input": np.asarray,
    "NPE": lime.baselines.npe_enhance,
    "WVM": lime.baselines.srie_enhance,
    "JieP": lime.baselines.jiep_enhance,
    "LIME": lime.lime_enhance,
    "PBS": lime.pbs_enhance,
}
results = {title: list(map(method, images)) for title, method in methods.items()}


def tabulate(heading, score):
    """Print each method's scores, and return them."""
    table = {title: np.array(list(map(score, row))) for title, row in results.items()}
    print(f"{heading:8}", *(f"{name:>8}" for name in [*names, "mean"]))
    for title, row in table.items():
        print(f"{title:8}", *(f"{each:8.2f}" for each in [*row, row.mean()]))
    return table


entropy = tabulate("Entropy", discrete_entropy)

# %%
# Every method raises every scene's entropy. The paper finds PBS's the highest; on these
# scenes LIME's is higher on average, as its results are brighter.

assert all((entropy[title] > entropy["Input"]).all() for title in list(methods)[1:])
assert entropy["LIME"].mean() > entropy["PBS"].mean()

# %%
# The second score: NIQE
# ----------------------
#
# :term:`NIQE` is lower the more a picture's local contrast resembles that of clean
# photographs. It needs its authors' model of those, which `metrics.niqe` downloads on
# first use. Every method lowers the mean score. But NIQE is blind to colour and knows
# nothing of the scene, so it too is no substitute for looking.

try:
    niqe = tabulate("NIQE", lime.metrics.niqe)
except (OSError, ImportError):
    print("NIQE's model could not be downloaded, so its table is left out.")
else:
    assert max(niqe, key=lambda title: niqe[title].mean()) == "Input"
