r"""
LIME is four short steps
========================

A photograph :math:`L` records the scene :math:`R` multiplied by the light :math:`T`
that fell on it:

.. math:: L = R \cdot T.

If we knew :math:`T`, one division would show the scene in full light. LIME is a way
of guessing :math:`T` from the photograph alone. This lesson follows Algorithm 2 of
the LIME paper, one public function at a time.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image = lime.data.photograph("prudential", fallback=True)

# %%
# 1. **Guess.** No surface sends back more light than it gets, so a pixel's light is
#    at least its brightest channel.
# 2. **Find the edges of the light.** The guess also holds every brick and twig. The
#    weights say how firmly each pixel should be tied to the next: tightly within a
#    texture, loosely across a real edge.
# 3. **Smooth** the guess under those ties.
# 4. **Divide**, by the map to the power 0.8, so that a little of the shading stays.

initial = lime.initial_illumination(image)
weights = lime.rtv_weights(initial)
illumination = lime.refine_illumination(initial, weights)
enhanced = lime.apply_illumination(image, illumination)

panels = {
    "Photograph": image,
    "1. Guess at the light": initial,
    "2. Ties (dark is loose)": np.log(weights.min(axis=0)) / np.log(weights.max()),
    "3. Smoothed light": illumination,
    "4. Photograph / light": enhanced,
    "4, without 2 and 3": lime.apply_illumination(image, initial),
}
fig, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# Compare the last two panels. Dividing by the raw guess divides the texture by
# itself, and the picture goes flat. Whatever is smoothed *out of* the map stays *in*
# the result.
#
# One row of pixels shows why. The smoothed light runs through the middle of the small
# wiggles and follows only the large steps. Division then magnifies the wiggles, most
# where the light is least. Peaks that stand far above the map are cut off at white:
# LIME burns out small lamps.

row = 400
fig, (before, after) = plt.subplots(
    2, figsize=(8, 4.5), sharex=True, sharey=True, layout="constrained"
)
before.plot(initial[row], color="0.5", linewidth=1, label="brightest channel")
before.plot(illumination[row], color="C1", linewidth=2, label="smoothed light")
before.set(title=f"Row {row} of the photograph", ylabel="brightness")
before.legend()
after.plot(enhanced[row].max(axis=-1), linewidth=1)
after.set(title="The same row of the result", xlabel="column", ylabel="brightness")
plt.show()

# %%
# `lime_enhance` is these four steps and nothing more, so any one of them can be
# replaced by your own.

print(
    "Same as lime_enhance:", np.allclose(enhanced, lime.lime_enhance(image), atol=1e-3)
)
