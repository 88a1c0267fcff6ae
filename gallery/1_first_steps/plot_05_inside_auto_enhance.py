"""
What auto_enhance adds to LIME
==============================

Plain LIME turns night into noon, burns out lamps and brings up coloured noise.
`auto_enhance` keeps LIME's map and has one step against each fault. These steps are
this package's own, and mirror no figure in the papers. The input is simulated.

1. `choose_exposure` decides how much of the darkness to correct: one gain for the
   whole picture, and a weaker local one for its shadows.
2. `denoise_shadows` removes the noise that this gain would show, before it is applied.
3. `relight` applies the gain, and bends the highlights under white instead of cutting
   them off.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.data import stereo_motorcycle

import skimage_lime as lime

truth = stereo_motorcycle()[0][40:440, 200:600]
lamp = lime.data.light_field(truth.shape[:2], low=0.1, high=0.4, rng=4)
image = lime.data.underexpose(truth, lamp, read_noise=0.015)

root = lime.initial_illumination(lime.downsample_image(image, max_size=256)) ** 0.5
light = lime.refine_illumination(root, alpha=0.03) ** 2
exposure = lime.upsample_illumination(lime.choose_exposure(light), image)
enhanced = lime.relight(lime.denoise_shadows(image, exposure), exposure)

for name, ours, theirs in [
    ("auto_illumination", exposure, lime.auto_illumination(image)),
    ("auto_enhance", enhanced, lime.auto_enhance(image)),
]:
    print(f"Same as {name}:", np.allclose(ours, theirs, atol=1e-3))

# %%

panels = {
    "Input (simulated)": image,
    "Estimated light": light,
    "Chosen exposure": exposure,
    "LIME": lime.lime_enhance(image),
    "Relit, not denoised": lime.relight(image, exposure),
    "Denoised and relit": enhanced,
}
fig, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The chosen exposure is flatter than the estimated light, so the scene keeps more of
# its own shading than under LIME. The highlights on the engine keep their detail too,
# and a grey ramp shows why.

ramp = np.linspace(0, 1, 256)[np.newaxis]

fig, ax = plt.subplots(figsize=(8, 3.6), layout="constrained")
for level, color in {0.6: "C0", 0.25: "C1"}.items():
    divided = lime.apply_illumination(ramp, level, gamma=1)
    ax.plot(ramp[0], divided[0], "--", color=color, label=f"division by {level}")
    ax.plot(
        ramp[0], lime.relight(ramp, level)[0], color=color, label=f"relight, {level}"
    )
ax.set(title="A shoulder in place of a cut", xlabel="input", ylabel="result")
ax.legend()
plt.show()

# %%
# Division sends everything above the map's level to the same white. The solid curves
# keep rising, so a brighter pixel stays brighter.
