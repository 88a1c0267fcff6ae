"""
Does the lighter pixel stay the lighter one?
============================================

*Mirrors Figs. 15 and 16 and Table I of the LIME paper.*

The lightness order error (LOE, Eq. 25) takes every pair of pixels, and counts those
that a result and a reference put in different orders. Lower is better. The paper's
references are HDR photographs. Ours are well-lit pictures, and the inputs are simulated
from them.
"""

import matplotlib.pyplot as plt
import numpy as np
import skimage.data

import skimage_lime as lime
from skimage_lime import baselines

references = {
    "motorcycle": skimage.data.stereo_motorcycle()[0][:, 120:620],
    "astronaut": skimage.data.astronaut(),
    "coffee": skimage.data.coffee()[:, 100:500],
    "cat": skimage.data.chelsea()[:, 90:390],
}
inputs = {
    name: lime.data.underexpose(reference, rng=seed)
    for seed, (name, reference) in enumerate(references.items())
}

panels = {f"{name}, dark": image for name, image in inputs.items()} | references
fig, axes = plt.subplots(2, 4, figsize=(8, 4.5), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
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

panels = {}
print(f"{'LOE':6}", *(f"{name:>10}" for name in [*references, "mean"]))
for title, method in methods.items():
    results = list(map(method, inputs.values()))
    errors = list(map(lime.metrics.lightness_order_error, results, references.values()))
    print(f"{title:6}", *(f"{error:10.0f}" for error in [*errors, np.mean(errors)]))
    panels[f"{title}: LOE {errors[0]:.0f}"] = results[0]
panels["Reference"] = references["motorcycle"]

# sphinx_gallery_thumbnail_number = 2
fig, axes = plt.subplots(3, 4, figsize=(8, 6.7), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# HE and GC score the same as the input, as they score nearly the same as each other in
# the paper's table. One rising curve cannot reorder pixels, so it can never make a
# white wall in shadow lighter than a grey one under the lamp. CVC and LDR differ a
# little, because their curve acts on the luma and LOE reads the brightest channel.
#
# The five methods that estimate the light all do better. In the paper LIME has the best
# mean, but on these pictures NPE and DeHz beat it. LOE sees nothing but order, so it is
# no judge of how a result looks.
