"""
Inside auto_enhance: lift the shadows, and keep the rest
========================================================

LIME divides by the light, so every place ends about equally bright: a sunset fades, and
a black shadow turns into tinted fog. `auto_enhance` also starts from a map of the
light, but then decides how much of the darkness to remove. Its steps are this package's
own, and mirror no figure in the papers. Each is a public function.

1. `refine_illumination` estimates the light, on a small copy.
2. `choose_exposure` turns that into a gain for each place, and `upsample_exposure`
   enlarges it.
3. `denoise_shadows` removes the noise that this gain would show.
4. `choose_grade` measures the haze and the tint of the blacks.
5. `relight` subtracts those, and applies the gain.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image = lime.data.photograph("sunset", fallback=True)

root = lime.initial_illumination(lime.downsample_image(image, max_size=256)) ** 0.5
light = lime.refine_illumination(root, alpha=0.05) ** 2
exposure = lime.upsample_exposure(lime.choose_exposure(light, image=image), image)
clean = lime.denoise_shadows(image, exposure)
grade = lime.choose_grade(image)
enhanced = lime.relight(clean, exposure, grade=grade)

same = np.allclose(enhanced, lime.auto_enhance(image), atol=1 / 255)
print("Same as auto_enhance:", same)
same = np.allclose(exposure, lime.auto_illumination(image), atol=1 / 255)
print("Steps 1 and 2 are auto_illumination:", same)
print(
    "Red, green and blue to subtract, of 255:", np.round(np.multiply(grade.black, 255))
)

# %%

panels = {
    "Input": image,
    "Estimated light": light,
    "Exposure (white: no gain)": exposure,
    "LIME": lime.lime_enhance(image),
    "Relit without the grade": lime.relight(clean, exposure),
    "auto_enhance": enhanced,
}
fig, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The exposure is nearly white where the sky is brightest, so the clouds keep their
# contrast while the buildings come up. Without the grade, the faint purple of the
# shadows comes up with them.
#
# Change one step
# ---------------
#
# A `Grade` is a named tuple, so one of its choices can be replaced. The exposure is an
# ordinary array, and a power of it is what ``strength`` gives.

panels = {
    "Half the strength": lime.relight(clean, exposure**0.5, grade=grade),
    "As chosen": enhanced,
    "Less colour": lime.relight(clean, exposure, grade=grade._replace(saturation=0.5)),
}
fig, axes = plt.subplots(1, 3, figsize=(8, 3), layout="constrained")
for ax, (title, panel) in zip(axes, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The glow on the horizon is the same in all three, because a grade acts only as far as
# a place is brightened.
#
# Why nothing burns out
# ---------------------
#
# A grey ramp shows how `relight` differs from a division.

ramp = np.linspace(0, 1, 256)[np.newaxis]

fig, ax = plt.subplots(figsize=(8, 3.6), layout="constrained")
for level, color in {0.6: "C0", 0.25: "C1"}.items():
    divided = lime.apply_illumination(ramp, level, gamma=1)
    relit = lime.relight(ramp, level)
    ax.plot(ramp[0], divided[0], "--", color=color, label=f"division by {level}")
    ax.plot(ramp[0], relit[0], color=color, label=f"relight, {level}")
ax.set(title="A shoulder in place of a cut", xlabel="input", ylabel="result")
ax.legend()
plt.show()

# %%
# Division sends everything above the map's level to the same white. The solid curves
# keep rising, so a brighter pixel stays brighter.
