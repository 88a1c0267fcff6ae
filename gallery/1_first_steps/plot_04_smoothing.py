r"""
Lesson 4: Smooth the map, but not across its edges
==================================================

`refine_illumination` looks for a map :math:`T` that is close to the first guess
:math:`\hat T`, and changes little from pixel to pixel (Eq. 8):

.. math:: \min_T \; \| T - \hat T \|^2 + \alpha \sum_d \| W_d \, \nabla_d T \|_1

The first term sums the squared distances from the guess. The second sums the absolute
differences between neighbours, which is called the :term:`total variation`, each times
its weight from lesson 3. So a step is costly within a texture, and cheap at an edge.
:math:`\alpha` sets the balance. Lessons 6 and 7 show how to solve this.

Why not simply blur the guess? We try both on a simulated portrait in shade, and divide
by each map with `apply_illumination`, which the next lesson explains.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.ndimage import gaussian_filter

import skimage_lime as lime

image, well_lit, light = lime.data.scene("portrait", noise=0)
initial = lime.initial_illumination(image)
weights = lime.rtv_weights(initial)
refined = lime.refine_illumination(initial, weights)
blurred = gaussian_filter(initial, sigma=25)


def show(maps):
    """Show each map above the photograph divided by it, next to the truth."""
    fig, axes = plt.subplots(2, 3, figsize=(8, 5.3), layout="constrained")
    axes[0, 0].imshow(light, cmap="gray", vmin=0, vmax=1)
    axes[0, 0].set_title("True light")
    axes[1, 0].imshow(image)
    axes[1, 0].set_title("Input (simulated)")
    for (top, bottom), title in zip(axes.T[1:], maps, strict=True):
        shown = top.imshow(maps[title], cmap="gray", vmin=0, vmax=1)
        top.set_title(title)
        bottom.imshow(lime.apply_illumination(image, maps[title]))
        bottom.set_title("Result")
    fig.colorbar(shown, ax=axes[0], label="light", shrink=0.85)
    plt.setp(axes, xticks=[], yticks=[])
    plt.show()


show({"Blurred guess": blurred, "Refined map": refined})

# %%
# Both maps have lost the face and the folds, so both results keep them. But the blur
# spreads the sunlight into the shade beside it. That strip is brightened too little,
# and shows as a dark *halo* to the right of the head. The refined map keeps the edge.
# One row of pixels, through the hair, shows the difference.

row = 60
fig, ax = plt.subplots(figsize=(8, 3), layout="constrained")
ax.plot(light[row], "k:", label="true light")
ax.plot(initial[row], color="0.6", linewidth=1, label="first guess")
ax.plot(blurred[row], color="C0", linewidth=2, label="blurred guess")
ax.plot(refined[row], color="C1", linewidth=2, label="refined map")
ax.set(title=f"Row {row}", xlabel="column", ylabel="light")
ax.legend(loc="upper left")
plt.show()

strip = np.s_[row, 320:335]  # The shade just left of the sunlight.
assert blurred[strip].mean() > 1.2 * refined[strip].mean()
assert np.isclose(refined.mean(), initial.mean(), rtol=0.01)
assert refined.mean() < 0.7 * light.mean()

# %%
# The refined map is not the true light. Smoothing keeps the mean of the guess, and the
# guess is too low wherever a surface is not white. So the map also holds the lightness
# of large surfaces, and LIME brightens dark *objects* as well as dark *places*.
#
# How smooth?
# -----------
#
# The default is ``alpha=0.15``. Here are a hundredth of that, and twenty times as much.

maps = {
    f"alpha={alpha}": lime.refine_illumination(initial, weights, alpha=alpha)
    for alpha in [0.0015, 3]
}
show(maps)

# %%
# With little smoothing the map holds the face, and the result looks flat. With much,
# the map tends to one number, and the result to a plain change of exposure, which burns
# out the sunlit wall.
#
# Exercises
# ---------
#
# 1. Pass ``1`` as the weights, so that all steps cost the same. Find an ``alpha`` that
#    removes the face from the map. What else does it change?
# 2. Show from Eq. 8 that the best :math:`T` has the same mean as :math:`\hat T`. Hint:
#    add a constant to :math:`T`, and see which term changes.
