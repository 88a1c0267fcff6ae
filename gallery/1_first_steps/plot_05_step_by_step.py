r"""
Lesson 5: LIME is five functions
================================

The last three lessons estimated the light. Two steps remain.

`apply_illumination` divides by the map, raised to a power called :term:`gamma`. The map
is usually below the true light, so dividing by all of it would be too much. The default
of :math:`\gamma = 0.8` holds back, and leaves a little of the shading:

.. math:: R = L / T^\gamma

The division multiplies the noise too, most where the light was least. So
`recompose_denoise` makes a denoised copy :math:`R_d` with :term:`BM3D`, and uses it
mainly in those places (Eq. 24):

.. math:: R_f = R \cdot T^\gamma + R_d \cdot (1 - T^\gamma)

Together, the five are Algorithm 2 of the LIME paper. The darkness is simulated.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

import skimage_lime as lime

image, _, light = lime.data.scene("alley")

initial = lime.initial_illumination(image)
weights = lime.rtv_weights(initial)
illumination = lime.refine_illumination(initial, weights)
enhanced = lime.apply_illumination(image, illumination)
denoised = lime.recompose_denoise(enhanced, illumination)

# %%
# `lime_enhance` is these calls and nothing more, so you can replace any of them by your
# own. It takes the fifth step only if you ask.

assert np.allclose(enhanced, lime.lime_enhance(image), atol=1 / 255)
assert np.allclose(denoised, lime.lime_enhance(image, denoise=True), atol=2 / 255)

panels = {
    "Input (simulated)": image,
    "1. initial_illumination": initial,
    "2. rtv_weights": weights.min(axis=0),
    "3. refine_illumination": illumination,
    "4. apply_illumination": enhanced,
    "True light, to compare with 3": light,
}
fig, axes = plt.subplots(3, 2, figsize=(8, 8), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    scale = LogNorm(30, 1000) if "weights" in title else plt.Normalize(0, 1)
    shown = ax.imshow(panel, cmap="gray", norm=scale)
    if panel.ndim == 2:
        fig.colorbar(shown, shrink=0.85)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The refined map has lost the gravel and most of the mortar, so the result keeps them.
# The map also has a softer rim than the true light, so the cone stays in the result. It
# is darker too, because bricks are not white.
#
# What the division does
# ----------------------
#
# We follow one column of pixels from the lamp down to the grass.

column = 170
divisor = np.minimum(illumination + 0.001, 1) ** 0.8
fig, (before, after) = plt.subplots(
    2, figsize=(8, 5), sharex=True, layout="constrained"
)
before.plot(light[:, column], "k:", label="true light")
before.plot(initial[:, column], color="0.6", linewidth=1, label="brightest channel")
before.plot(illumination[:, column], color="C1", linewidth=2, label="map $T$")
before.plot(divisor[:, column], color="C0", label=r"divisor $T^{0.8}$")
before.set(title=f"Column {column} of the input", ylabel="brightness")
before.legend()
after.plot(enhanced[:, column].max(axis=-1), color="0.3", linewidth=1)
after.set(title="The same column of the result", xlabel="row", ylabel="brightness")
plt.show()

assert np.allclose(enhanced.max(axis=-1), np.minimum(initial / divisor, 1), atol=1e-3)
assert (illumination[70:130, column] < initial[70:130, column]).mean() > 0.8

# %%
# The map is smoother than the column, but it is no running average of it. From row 70
# to 130 it lies below even the bricks. Each pixel is also tied to its neighbours on the
# left and right, and there the dimmer wall on both sides pulls the map down.
#
# The lower plot is the grey line divided by the blue one. Small ripples in the dark
# become large. Wherever the grey line rises above the blue, the result would exceed 1,
# and is cut off there. This :term:`clipping` is why LIME burns out highlights.
#
# The fifth step
# --------------
#
# The noise shows best in an enlarged piece of the dark wall.

piece = np.s_[60:160, 480:620]
panels = {
    "Input": image,
    "4. apply_illumination": enhanced,
    "5. recompose_denoise": denoised,
}
fig, axes = plt.subplots(1, 3, figsize=(8, 2.3), layout="constrained")
for ax, (title, panel) in zip(axes, panels.items(), strict=True):
    ax.imshow(panel[piece], interpolation="nearest")
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The grain is weaker, and the mortar stays sharp. Specks of colour remain, since the
# paper denoises only the brightness, or :term:`luma`.
#
# Exercises
# ---------
#
# 1. Count the clipped pixels, ``(enhanced.max(axis=-1) == 1).mean()``, for ``gamma`` of
#    0.5, 0.8 and 1. Why are so many clipped at 1?
# 2. Pass ``chroma=True`` to `recompose_denoise`. Then pass 0 in place of the map, which
#    gives :math:`R_d` itself. What does the blend keep in the lit part of the wall?
