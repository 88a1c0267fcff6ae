"""
Two scores that need no reference
=================================

*Mirrors Table 1 of the PBS paper, and the comparisons of its Figs. 13, 14 and 17. NPE,
WVM, JieP, HDRNet and DPE are absent.*

A real dark photograph has no well-lit twin to be compared with. The paper uses two
scores of the result alone. Entropy is high when all grey levels are in use. NIQE is low
when local contrast has the statistics of clean photographs.

NIQE needs its authors' model, which `metrics.niqe` says where to find. Set the
environment variable ``SKIMAGE_LIME_NIQE_MODEL`` to its path.
"""

import os
from functools import partial

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

scores = {"Entropy in bits (higher is better)": lime.metrics.discrete_entropy}
if model := os.environ.get("SKIMAGE_LIME_NIQE_MODEL"):
    scores["NIQE (lower is better)"] = partial(lime.metrics.niqe, model=model)
else:
    print("NIQE is left out, because SKIMAGE_LIME_NIQE_MODEL is not set.")

names = ["city", "night", "pixel", "prudential", "rain", "sunset"]
images = [lime.data.photograph(name, fallback=True) for name in names]
methods = {
    "Input": np.asarray,
    "HE": lime.baselines.equalize_histogram,
    "LIME": lime.lime_enhance,
    "PBS": lime.pbs_enhance,
    "auto": lime.auto_enhance,
}
results = {title: list(map(method, images)) for title, method in methods.items()}

fig, axes = plt.subplots(
    1, len(scores), figsize=(8, 3.6), squeeze=False, layout="constrained"
)
for ax, (title, score) in zip(axes.flat, scores.items(), strict=True):
    table = np.array([list(map(score, column)) for column in results.values()])
    labels = [
        f"{name}\n{row.mean():.2f}" for name, row in zip(methods, table, strict=True)
    ]
    ax.bar(labels, table.mean(axis=1), color="0.8")
    ax.plot(labels, table, "o", markersize=4, label=names)
    ax.set_title(title)
fig.legend(ax.lines, names, loc="outside lower center", ncols=6, columnspacing=1)
plt.show()

# %%
# Bars are means, and dots are the six photographs. Every method improves both means,
# and the photographs differ by more than the methods do. Plain equalisation scores
# about as well as any, so look before you trust a score:

panels = {}
for title in ["Input", "HE", "PBS", "auto"]:
    result = results[title][names.index("rain")]
    panels[f"{title}: {lime.metrics.discrete_entropy(result):.1f} bits"] = result

fig, axes = plt.subplots(1, 4, figsize=(8, 2.3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# Equalisation raises the entropy while turning the lamp into a blot. Neither score
# knows what the scene should look like.
