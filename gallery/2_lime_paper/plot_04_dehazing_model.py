"""
Fig. 4: Dehazing is LIME only if the haze is pure white
=======================================================

Dehazing the negative has one more unknown than LIME: the brightness :math:`a` of the
haze, called the atmospheric light. With :math:`a = 1` the two models give the same
result (Eqs. 3 and 6). With any less, dehazing takes :math:`1 - a` for the true black,
and what is darker than that is lost. Both results here use LIME's map, on a scene whose
darkness is simulated.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image, _, light = lime.data.scene("garage", stops=-1.5, noise=0.5)
illumination = lime.lime_illumination(image)
divisor = illumination**0.8
enhanced = lime.apply_illumination(image, divisor, gamma=1)


def dehaze(a):
    return lime.baselines.dehaze_inverted(
        image, atmospheric_light=a, illumination=divisor
    )


assert np.allclose(dehaze(1), enhanced, atol=1e-4)

panels = {
    "Input": image,
    "True light": light,
    "LIME's map": illumination,
    "Dehazed, a = 0.95": dehaze(0.95),
    "LIME, or a = 1": enhanced,
}
fig, axes = plt.subplot_mosaic(
    "AABBCC;DDDEEE", figsize=(8, 4.9), height_ratios=[2, 3], layout="constrained"
)
for ax, (title, panel) in zip(axes.values(), panels.items(), strict=True):
    ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(axes["C"].images[0], cax=axes["C"].inset_axes([1.03, 0, 0.04, 1]))
plt.show()

# %%
# An atmospheric light of 0.95 sounds close to 1, but it puts black at level 13 of 255,
# and about a quarter of this garage is darker than that. Look at the wall on the left
# and the floor on the right: dehazing turns black what LIME brings out.

lost = np.mean(image.max(axis=-1) < 13)
print(f"Pixels darker than level 13: {lost:.0%}")
assert 0.2 < lost < 0.3
