r"""
Lesson 2: A photograph is a scene times its light
=================================================

The :term:`Retinex` model says that a photograph :math:`L` is the well-lit scene
:math:`R`, multiplied at each pixel by the light :math:`T` that fell there (Eq. 1):

.. math:: L = R \cdot T

:math:`T` is the :term:`illumination map`. It runs from 0 for no light to 1 for full
light, and is the same for red, green and blue. If we knew it, one division would undo
the darkness. In this portrait we do know it, because the shade is simulated. We leave
out the camera's noise until lesson 5.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

dark, well_lit, light = lime.data.scene("portrait", noise=0)
image, well_lit = dark / 255, well_lit / 255
recovered = np.clip(image / light[..., np.newaxis], 0, 1)
assert np.abs(recovered - well_lit).max() < 0.02  # Only rounding to 8 bits is left.


def show(panels):
    fig, axes = plt.subplots(1, 3, figsize=(8, 2.7), layout="constrained")
    for ax, (title, panel) in zip(axes, panels.items(), strict=True):
        shown = ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
        ax.set_title(title)
        ax.set_axis_off()
    fig.colorbar(shown, ax=axes, label="light", shrink=0.85)
    plt.show()


show({"Photograph $L$": image, "Scene $R = L / T$": recovered, "True light $T$": light})

# %%
# The division removes both the shade and the patch of sunlight.
#
# Guessing the light
# ------------------
#
# A real photograph comes without its :math:`T`, and the model alone cannot supply it.
# A pixel of 0.2 may be a white wall in a light of 0.2, or a dark grey wall in full
# light. Every Retinex method adds assumptions to decide between these.
#
# LIME starts from one fact: :math:`R` is at most 1, so the light is at least as large
# as each channel of the photograph. It takes the least light that is possible as its
# first guess (Eq. 2):
#
# .. math:: \hat T = \max(L_\text{red}, L_\text{green}, L_\text{blue})
#
# This is `initial_illumination`, the first of LIME's five functions.

initial = lime.initial_illumination(image)
assert np.allclose(initial, image.max(axis=-1))
assert (initial <= light + 1 / 255).all()

flat = image / (initial[..., np.newaxis] + 0.001)  # Eq. 3; the 0.001 guards black.
show({"Photograph $L$": image, r"$L / \hat T$": flat, r"First guess $\hat T$": initial})

# %%
# Compare the two maps. The guess finds the sunlight, but it also holds the face, the
# flag and every fold of the suit. Dividing by it takes the brightest channel to 1 in
# every pixel that is not black. Only hue and saturation are left, so grey turns white.
#
# **Whatever is in the map is removed from the picture.** The true light is smooth but
# for a few sharp edges, and that is LIME's second assumption. The next two lessons use
# it to take the detail out of the guess.
#
# Exercises
# ---------
#
# 1. Show ``initial / light``. For which colours of surface is the guess right? Explain
#    this from the two equations.
# 2. Divide the scene ``"cafe"`` by its true light. Why is the result more orange than
#    ``well_lit``, and what would the map need in order to correct that?
