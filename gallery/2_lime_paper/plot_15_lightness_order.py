"""
Figs. 15, 16 and Table I: Does the lighter pixel stay the lighter one?
======================================================================

The lightness order error (:term:`LOE`, Eq. 25) takes every pair of pixels, and counts
those that a result and a reference put in different orders. Lower is better. The
paper's references are high-dynamic-range photographs. Ours are the well-lit twins of
four simulated scenes, so the light that each method has to undo is known.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime
from skimage_lime import baselines

names = ["garage", "alley", "portrait", "cafe"]
inputs, references, lights = (
    [lime.downsample_image(part, max_size=320) for part in parts]
    for parts in zip(*map(lime.data.scene, names), strict=True)
)

rows = {"Input": inputs, "True light": lights, "Reference": references}
fig, axes = plt.subplots(
    3, 4, figsize=(8, 4.1), width_ratios=[1.48, 1.42, 1, 1.5], layout="constrained"
)
for row, (label, panels) in zip(axes, rows.items(), strict=True):
    row[0].set_ylabel(label)
    for ax, panel in zip(row, panels, strict=True):
        ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
for ax, name in zip(axes[0], names, strict=True):
    ax.set_title(name)
fig.colorbar(axes[1, 0].images[0], cax=axes[1, -1].inset_axes([1.04, 0, 0.05, 1]))
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# Now each method is run on each input, and scored against the reference. The rivals are
# the paper's nine, which
# :ref:`an earlier lesson <sphx_glr_auto_examples_2_lime_paper_plot_09_comparison.py>`
# introduces.

methods = {
    "Input": np.asarray,
    "HE": baselines.equalize_histogram,
    "AHE": baselines.equalize_adaptive,
    "GC": baselines.correct_gamma,
    "CVC": baselines.cvc_enhance,
    "LDR": baselines.ldr_enhance,
    "MF": baselines.mf_enhance,
    "NPE": baselines.npe_enhance,
    "DeHz": baselines.dong_enhance,
    "SRIE": baselines.srie_enhance,
    "LIME": lime.lime_enhance,
}

panels, loe = {}, {}
print(f"{'LOE':6}", *(f"{name:>9}" for name in [*names, "mean"]))
for title, method in methods.items():
    results = list(map(method, inputs))
    errors = list(map(lime.metrics.lightness_order_error, results, references))
    loe[title] = np.mean(errors)
    print(f"{title:6}", *(f"{error:9.0f}" for error in [*errors, loe[title]]))
    panels[f"{title}: LOE {errors[0]:.0f}"] = results[0]
panels["Reference"] = references[0]

# sphinx_gallery_thumbnail_number = 2
fig, axes = plt.subplots(4, 3, figsize=(8, 8.2), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# HE and GC score the same as the input, as they score nearly the same as each other in
# the paper's table. One rising curve cannot reorder pixels, so it can never make a
# white wall in shadow lighter than a grey one under the lamp. CVC and LDR differ a
# little, because their curve acts on the :term:`luma` and LOE reads the brightest
# channel.
#
# The five methods that estimate the light all do better. In the paper LIME has the best
# mean, but on these scenes NPE and DeHz beat it.

assert np.allclose([loe["HE"], loe["GC"]], loe["Input"], rtol=0.01)
assert max(loe[name] for name in ["MF", "NPE", "DeHz", "SRIE", "LIME"]) < min(
    loe[name] for name in ["HE", "AHE", "GC", "CVC", "LDR"]
)
assert max(loe["NPE"], loe["DeHz"]) < loe["LIME"]

# %%
# The map decides the score
# -------------------------
#
# That does not make dehazing the better model. DeHz also has another map: in effect,
# the local maximum of the input. To tell the two causes apart, we give both models the
# same maps, with LIME's :term:`gamma` of 0.8.

maps = {
    "LIME's map": [lime.lime_illumination(image) for image in inputs],
    "Local maximum": [lime.initial_illumination(x, method="local_max") for x in inputs],
    "True light": lights,
}


def score_both_models(image, illumination, reference):
    divided = lime.apply_illumination(image, illumination)
    dehazed = baselines.dehaze_inverted(image, illumination=illumination**0.8)
    return [
        lime.metrics.lightness_order_error(x, reference) for x in (divided, dehazed)
    ]


scores = {}
print(f"{'Mean LOE':14} {'divided':>8} {'dehazed':>8}")
for name, illuminations in maps.items():
    errors = list(map(score_both_models, inputs, illuminations, references))
    scores[name] = np.mean(errors, axis=0)
    print(f"{name:14}", *(f"{error:8.0f}" for error in scores[name]))

assert all(divided < 1.01 * dehazed for divided, dehazed in scores.values())
assert max(scores["Local maximum"]) < min(scores["LIME's map"])
assert max(scores["True light"]) < min(scores["Local maximum"])

# %%
# With the same map, dehazing does no better than LIME's division. It is the local
# maximum that beats LIME's map, and the true light beats both. Yet the local maximum
# leaves the halos of
# :ref:`Fig. 8 <sphx_glr_auto_examples_2_lime_paper_plot_08_five_maps.py>`. LOE sees
# nothing but order, so it is no judge of how a result looks.
