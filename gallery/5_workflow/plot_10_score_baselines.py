"""
Score your method against the usual baselines
=============================================

A paper on low light compares its method with the same few others. They are all in
`baselines`, and take the same arguments, so a comparison is a loop. Here the dark
picture is simulated, so that the truth is known. The peak signal-to-noise ratio
(:term:`PSNR`) says how near each result comes to it; higher is better.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.data import coffee
from skimage.metrics import peak_signal_noise_ratio

import skimage_lime as lime
from skimage_lime import baselines

truth = coffee()[40:360, 140:460]
light = lime.data.light_field(truth.shape[:2])
dark = lime.data.underexpose(truth, light, dtype=np.uint8)

methods = {
    "BIMEF": baselines.bimef_enhance,
    "CVC": baselines.cvc_enhance,
    "Dong": baselines.dong_enhance,
    "JieP": baselines.jiep_enhance,
    "LDR": baselines.ldr_enhance,
    "MF": baselines.mf_enhance,
    "MSRCR": baselines.msrcr_enhance,
    "NPE": baselines.npe_enhance,
    "SRIE": baselines.srie_enhance,
    "LIME": lime.lime_enhance,  # Put yours here.
}
panels = {"Truth": truth, "Input (simulated)": dark}
scores = {}
for name, method in methods.items():
    result = method(dark, dtype=np.uint8)  # Published scores are taken at 8 bits.
    scores[name] = peak_signal_noise_ratio(truth, result)
    panels[f"{name}: {scores[name]:.1f} dB"] = result

fig, axes = plt.subplots(3, 4, figsize=(8, 6.7), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

assert max(scores, key=scores.get) == "Dong"

# %%
# PSNR mostly rewards the right brightness, so look at the pictures too. Dong's method
# scores best here, in spite of the dark outlines by the handle. CVC and LDR drain the
# red from the saucer, and MSRCR shifts every colour. :doc:`/comparison` has the scores
# on the usual test sets.
