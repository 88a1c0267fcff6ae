"""
Bring your own weights, or your own denoiser
============================================

LIME's model takes any weights, and its last step takes any denoiser. The steps exchange
plain arrays, so you can replace either.

Weights are an array of shape ``(2, M, N)``. ``weights[0]`` ties each pixel to the one
below it, and ``weights[1]`` to the one on its right. Suppose that you know where a
shadow ends, from a model of the scene or a user's stroke. Set the weights to 0 there,
and make all others large. This shadow is simulated, so we know its outline.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.data import astronaut
from skimage.restoration import denoise_tv_chambolle, denoise_wavelet

import skimage_lime as lime

truth = astronaut()[:320, 60:380]
rows, cols = np.indices(truth.shape[:2])
shadow = cols + 0.4 * rows > 215
light = np.where(shadow, 0.1, 0.6)
image = lime.data.underexpose(truth, light, read_noise=0.006)

weights = np.full((2, *shadow.shape), 1e4)
weights[0, :-1][shadow[:-1] != shadow[1:]] = 0
weights[1, :, :-1][shadow[:, :-1] != shadow[:, 1:]] = 0

initial = lime.initial_illumination(image)
usual = lime.refine_illumination(initial)
own = lime.refine_illumination(initial, weights)

panels = {
    "Input (simulated)": image,
    "Result, default weights": lime.apply_illumination(image, usual),
    "Result, own weights": lime.apply_illumination(image, own),
    "True light": light,
    "Map, default weights": usual,
    "Map, own weights": own,
}
fig, axes = plt.subplots(2, 3, figsize=(8, 5.4), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    shown = ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(shown, ax=axes[1], shrink=0.9)
plt.show()

likeness = [np.corrcoef(light.ravel(), x.ravel())[0, 1] for x in (usual, own)]
assert likeness[0] < 0.95 < 0.99 < likeness[1]

# %%
# The default map takes the dark collar for a shadow. Ours has one level on each side of
# the outline, as the true light has. It is darker than the true light, because it also
# holds the mean lightness of the surfaces. A faint shadow stays in the result, since
# the default :term:`gamma` of 0.8 removes only part of the map.
#
# Your own denoiser
# -----------------
#
# `recompose_denoise` takes any function that can be called as
# ``denoiser(plane, sigma=level)`` on a 2-D array. scikit-image's ``denoise_wavelet``
# fits as it is, and others need a wrapper of two lines.


def total_variation(plane, sigma):
    return denoise_tv_chambolle(plane, weight=sigma)


enhanced = lime.apply_illumination(image, own)
panels = {"Not denoised": enhanced}
denoisers = {"Wavelets": denoise_wavelet, "Total variation": total_variation}
for name, denoiser in (denoisers | {"BM3D (the default)": "bm3d"}).items():
    panels[name] = lime.recompose_denoise(
        enhanced, own, denoiser=denoiser, noise_sigma=0.04, chroma=True
    )

fig, axes = plt.subplots(1, 4, figsize=(8, 2.3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel[60:160, 140:240])
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

noiseless = lime.apply_illumination(truth / 255 * light[..., np.newaxis], own)
noisy, *denoised = (np.std((x - noiseless)[shadow]) for x in panels.values())
assert max(denoised) < 0.8 * noisy

# %%
# All three reduce the noise in the shadow. Whichever it is given, `recompose_denoise`
# converts to :term:`luma` and :term:`chroma`, and blends the result in by the map.
