"""
Bring your own weights, or your own denoiser
============================================

The LIME paper's model takes any weights, and its last step any denoiser; it has no
figure for this. The steps exchange plain arrays, so neither needs a subclass.

Weights are an array of shape ``(2, M, N)``. ``weights[0]`` ties each pixel to the one
below it, and ``weights[1]`` to the one on its right. Suppose that you know where a
shadow ends, from a model of the scene or a user's stroke. Cut the ties there, and make
all others strong. In this simulated picture, the known light tells us where.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import median_filter
from skimage.data import astronaut
from skimage.restoration import denoise_tv_chambolle, denoise_wavelet

import skimage_lime as lime

truth = astronaut()[:320, 60:380]
rows, cols = np.indices(truth.shape[:2])
shadow = cols + 0.4 * rows > 215
image = lime.data.underexpose(truth, np.where(shadow, 0.1, 0.6), read_noise=0.006)

weights = np.full((2, *shadow.shape), 1e4)
weights[0, :-1][shadow[:-1] != shadow[1:]] = 0
weights[1, :, :-1][shadow[:, :-1] != shadow[:, 1:]] = 0

initial = lime.initial_illumination(image)
usual = lime.refine_illumination(initial)
own = lime.refine_illumination(initial, weights)

panels = {
    "Input (simulated)": image,
    "Usual map": usual,
    "Map from own weights": own,
    "Well-lit truth": truth,
    "Usual result": lime.apply_illumination(image, usual),
    "Result from own weights": lime.apply_illumination(image, own),
}
fig, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The usual map takes the dark collar for a shadow, and smooths part of the real edge
# away. The new one has one level on each side, so the edge is weaker in the result.
# What remains of it is the share that gamma leaves.
#
# A denoiser is any function that can be called as ``denoiser(plane, sigma=level)`` on
# a 2-D array. scikit-image's ``denoise_wavelet`` fits as it is, and others take two
# lines.


def total_variation(plane, sigma):
    return denoise_tv_chambolle(plane, weight=sigma)


def median(plane, sigma):
    return median_filter(plane, size=3)


enhanced = lime.apply_illumination(image, own)
panels = {"None": enhanced[60:160, 140:240]}
for denoiser in [denoise_wavelet, total_variation, median]:
    clean = lime.recompose_denoise(
        enhanced, own, denoiser=denoiser, noise_sigma=0.04, chroma=True
    )
    panels[denoiser.__name__] = clean[60:160, 140:240]

fig, axes = plt.subplots(1, 4, figsize=(8, 2.3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# `recompose_denoise` converts the colours and blends by the map, whichever denoiser it
# is given.
