"""
A gamma curve afterwards does not catch up
==========================================

*Mirrors Fig. 11 of the LIME paper.*

If a method leaves the picture dim, why not finish with gamma correction? The paper
tunes that gamma by eye. Here each result gets the gamma that makes it as bright as
LIME's on average, so that only the contrast differs. The input itself gets one, and so
do the paper's six dim rivals, which the
:ref:`previous lesson <sphx_glr_auto_examples_2_lime_paper_plot_09_comparison.py>`
introduces.
"""

import matplotlib.pyplot as plt
from scipy.optimize import brentq

import skimage_lime as lime
from skimage_lime import baselines

image = lime.data.photograph("guitar", fallback=True) / 255
enhanced = lime.lime_enhance(image)
target = enhanced.max(axis=-1).mean()


def match_brightness(result):
    value = result.max(axis=-1)
    gamma = brentq(lambda gamma: (value**gamma).mean() - target, 0.01, 5, xtol=1e-3)
    return gamma, baselines.correct_gamma(result, gamma=gamma)


dim = {
    "Input": image,
    "AHE": baselines.equalize_adaptive(image),
    "CVC": baselines.cvc_enhance(image),
    "LDR": baselines.ldr_enhance(image),
    "MF": baselines.mf_enhance(image),
    "DeHz": baselines.dong_enhance(image),
    "NPE": baselines.npe_enhance(image),
}
results = {}
for name, result in dim.items():
    gamma, brightened = match_brightness(result)
    results[rf"{name}, $\gamma$ = {gamma:.2f}"] = brightened
results["LIME"] = enhanced

fig, axes = plt.subplots(4, 4, figsize=(8, 8.5), layout="constrained")
pairs = zip(axes[::2].flat, axes[1::2].flat, strict=True)
for (whole, detail), (title, result) in zip(pairs, results.items(), strict=True):
    whole.imshow(result)
    whole.set_title(title, size="medium")
    detail.imshow(result[60:280, 0:220])
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# Under each picture is its top left corner. A power of 0.25 turns a 20 % difference
# between neighbours into 5 %, so the lower the gamma, the more veiled the loudspeakers
# look. MF and DeHz need least help, but DeHz draws dark outlines. LIME's gamma acts on
# the smooth map and not on the picture. Neighbours are divided by nearly the same
# number, and 20 % stays 20 %.
