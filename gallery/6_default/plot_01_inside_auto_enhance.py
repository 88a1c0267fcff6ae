"""
Inside auto_enhance: lift the shadows, and keep the rest
========================================================

LIME divides by the light, so every place ends about equally bright, and a night turns
into day. `auto_enhance` also starts from an :term:`illumination map`, but then decides
how much of the darkness to remove. Its steps are this package's own, and each is a
public function.

1. `choose_settings` measures the picture, and chooses how much to brighten it.
2. `refine_illumination` estimates the light, on a small copy.
3. `choose_exposure` turns the light and the settings into an *exposure map*, which is 1
   where nothing is to change. `upsample_exposure` enlarges it.
4. `denoise_shadows` removes the noise that brightening would show.
5. `relight` brightens. It also corrects the black level, as `choose_grade` measures it,
   and part of the :term:`colour cast`, as `estimate_cast` measures it.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image, _, true_light = lime.data.scene("portrait")

stops, shadows, white_balance, saturation = lime.choose_settings(image)

# On the square root, edges in the shadows count too.
root = lime.initial_illumination(lime.downsample_image(image, max_size=256)) ** 0.5
light = lime.refine_illumination(root, alpha=0.05) ** 2

small = lime.choose_exposure(light, image=image, stops=stops, shadows=shadows)
exposure = lime.upsample_exposure(small, image)

clean = lime.denoise_shadows(image, exposure)

enhanced = lime.relight(
    clean,
    exposure,
    grade=lime.choose_grade(image),
    cast=lime.estimate_cast(image) ** white_balance,
    saturation=saturation,
)

# %%
# The result is that of `auto_enhance`, and the first three steps are
# `auto_illumination`.

assert np.allclose(enhanced, lime.auto_enhance(image), atol=1 / 255)
assert np.allclose(exposure, lime.auto_illumination(image), atol=1 / 255)

panels = {
    "Input (simulated)": image / 255,
    "lime_enhance": lime.lime_enhance(image),
    "auto_enhance": enhanced,
    "True light": true_light,
    "Estimated light": light,
    "Exposure map": exposure,
}
fig, axes = plt.subplots(2, 3, figsize=(8, 5.4), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    shown = ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(shown, ax=axes[1], shrink=0.9)
plt.show()

sun, face = np.s_[20:200, 360:500], np.s_[80:160, 190:260]
before, by_lime, by_auto = list(panels.values())[:3]
assert by_auto[face].mean() > 2 * before[face].mean()
assert by_auto[sun].mean() < 1.25 * before[sun].mean()
assert (by_lime[sun] == 1).mean() > 0.2 > 0.01 > (by_auto[sun] == 1).mean()

# %%
# LIME makes the shade as bright as the sunlight, and burns out the wall behind the
# model shuttle. The exposure map is nearly white there, so `auto_enhance` changes that
# part little, while the face becomes more than twice as bright. The estimated light
# also holds the lightness of the surfaces: it takes the black helmet for a deep shadow.
#
# Why highlights keep their detail
# --------------------------------
#
# A grey ramp shows how `relight` differs from LIME's division.

ramp = np.linspace(0, 1, 256)[np.newaxis]

fig, ax = plt.subplots(figsize=(8, 3.6), layout="constrained")
for level, color in {0.6: "C0", 0.25: "C1"}.items():
    divided = lime.apply_illumination(ramp, level, gamma=1)
    relit = lime.relight(ramp, level)
    ax.plot(ramp[0], divided[0], "--", color=color, label=f"division, map at {level}")
    ax.plot(ramp[0], relit[0], color=color, label=f"relight, map at {level}")
    assert (divided[ramp > level + 0.01] == 1).all()
    assert (np.diff(relit) > 0).all()
ax.set(title="Division clips, and relight rolls off", xlabel="input", ylabel="result")
ax.legend()
plt.show()

# %%
# Division sends everything above the map's level to the same white, which is
# :term:`clipping`. The solid curves keep rising, so a brighter pixel stays brighter.
