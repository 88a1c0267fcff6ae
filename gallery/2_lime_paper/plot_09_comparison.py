"""
Figs. 9 to 11: LIME beside its nine rivals
==========================================

The first five rivals (Fig. 9) know nothing of the light. Histogram equalisation (HE)
and gamma correction (GC) put every pixel through one curve, wherever it is, and
adaptive histogram equalisation (AHE) has a curve for each tile. The contextual and
variational method (CVC) and layered difference representation (LDR) make their one
curve from the levels that lie side by side. The scene's darkness is simulated.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq

import skimage_lime as lime
from skimage_lime import baselines

curves = {
    "HE": baselines.equalize_histogram,
    "AHE": baselines.equalize_adaptive,
    "GC": baselines.correct_gamma,
    "CVC": baselines.cvc_enhance,
    "LDR": baselines.ldr_enhance,
}
estimators = {
    "MF": baselines.mf_enhance,
    "DeHz": baselines.dong_enhance,
    "NPE": baselines.npe_enhance,
    "SRIE": baselines.srie_enhance,
    "LIME": lime.lime_enhance,
}


def run_all(image):
    methods = curves | estimators
    return {"Input": image} | {name: method(image) for name, method in methods.items()}


def show(panels, height):
    _, axes = plt.subplots(
        (len(panels) + 2) // 3, 3, figsize=(8, height), layout="constrained"
    )
    for ax in axes.flat:
        ax.set_axis_off()
    for ax, (title, panel) in zip(axes.flat, panels.items(), strict=False):
        ax.imshow(panel)
        ax.set_title(title)
    plt.show()


dark, well_lit, _ = (part[30:470, 290:730] for part in lime.data.scene("garage"))
results = run_all(dark / 255)
show({name: results[name] for name in ["Input", *curves]}, height=5.8)

# %%
# HE is the brightest of these, and washes out the headlamp and the floor. AHE leaves
# the shadows dark. GC lifts them but looks flat, since its curve compresses contrast.
# CVC and LDR dull the red tank: they raise the :term:`luma` and leave the
# :term:`chroma` as weak as it was.

brightness = {name: result.max(axis=-1).mean() for name, result in results.items()}
assert max(curves, key=brightness.get) == "HE"

# %%
# Methods that estimate the light
# -------------------------------
#
# The other four (Fig. 10) estimate an :term:`illumination map`, as LIME does. They are
# multi-scale fusion (MF), Dong's dehazing of the negative (DeHz), naturalness preserved
# enhancement (NPE), and simultaneous reflectance and illumination estimation (SRIE).

# sphinx_gallery_thumbnail_number = 2
show({name: results[name] for name in ["Input", *estimators]}, height=5.8)

assert min(estimators, key=brightness.get) == "SRIE"
assert max(brightness, key=brightness.get) == "LIME"

# %%
# All five keep the colours. SRIE is the most cautious. MF and NPE open the shadows
# gently. DeHz draws dark outlines round bright things. LIME lifts most, and takes parts
# of the engine to white.
#
# A gamma curve afterwards does not catch up
# ------------------------------------------
#
# If a method leaves the picture dim, why not finish with gamma correction (Fig. 11)?
# The paper tunes that gamma by eye, for six of the rivals. Here each of the six, and
# the input itself, gets the gamma that makes it as bright as LIME's result on average,
# so that only the contrast differs.


def match_brightness(result):
    value = result.max(axis=-1)
    gamma = brentq(lambda g: np.mean(value**g) - brightness["LIME"], 0.01, 5, xtol=1e-3)
    return gamma, baselines.correct_gamma(result, gamma=gamma)


def contrast(picture):
    """Return the mean difference in brightness between neighbours."""
    return np.abs(np.diff(picture.max(axis=-1))).mean()


matched = {}
for name in ["Input", "AHE", "CVC", "LDR", "MF", "DeHz", "NPE"]:
    gamma, brightened = match_brightness(results[name])
    matched[rf"{name}, $\gamma$ = {gamma:.2f}"] = brightened
    share = contrast(brightened) / contrast(results["LIME"])
    print(f"{name:5} has {share:.0%} of LIME's contrast")
    assert share < (1.1 if name == "DeHz" else 0.8)
show(matched | {"LIME": results["LIME"], "The well-lit scene": well_lit}, height=8.5)

# %%
# A power of 0.25 turns a 20 % difference between neighbours into 5 %, so the lower the
# gamma, the more veiled the engine looks. Only DeHz comes near LIME's contrast, helped
# by its dark outlines. LIME's gamma acts on the smooth map and not on the picture.
# Neighbours are divided by nearly the same number, and 20 % stays 20 %.
#
# A real photograph
# -----------------
#
# If it can be downloaded, here is a phone's photograph of a garden at night, through
# all ten methods. Compare the fern and the flower box, in the deepest shadow.

try:
    photograph = lime.data.photograph("garden_7", max_size=640)
except (OSError, ImportError):
    print("The real photograph could not be downloaded, so its figure is left out.")
else:
    show(run_all(photograph), height=8.9)
