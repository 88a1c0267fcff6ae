r"""
Fig. 12: Brightening brings up the noise, and the map steers the denoiser
=========================================================================

A gain of ten multiplies the noise by ten. No choice of map avoids that, so very dark
photographs need a denoiser. ``denoise=True`` measures the noise, and removes it from
the :term:`luma` as the paper does, with :term:`BM3D` (block matching and 3-D
filtering). The darkness and the noise of this scene are simulated.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime


def show(panels, shape, height):
    fig, axes = plt.subplots(*shape, figsize=(8, height), layout="constrained")
    for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
        shown = ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
        ax.set_title(title)
        ax.set_axis_off()
        if title == "LIME's map":
            fig.colorbar(shown, cax=ax.inset_axes([1.03, 0, 0.04, 1]))
    plt.show()


def denoise_three_ways(image, illumination):
    enhanced = lime.apply_illumination(image, illumination)
    return {
        "Without denoising": enhanced,
        "Luma denoised": lime.lime_enhance(image, denoise=True),
        "Chroma denoised too": lime.recompose_denoise(
            enhanced, illumination, chroma=True
        ),
    }


crop = np.s_[50:290, 180:420]
image, _, light = (part[crop] for part in lime.data.scene("portrait", noise=4))
illumination = lime.lime_illumination(image)
results = denoise_three_ways(image, illumination)
inputs = {"Input": image, "True light": light, "LIME's map": illumination}
show(inputs | results, (2, 3), height=5.5)

before, after = map(lime.estimate_noise, [image, results["Without denoising"]])
print(f"Noise: {255 * before:.1f} levels in the input, {255 * after:.1f} after LIME")
assert after > 2 * before

# %%
# The noise was in the input all along, too dark to see. The paper's denoising takes out
# the grain and leaves coloured mottle. ``chroma=True`` in `recompose_denoise` cleans
# the :term:`chroma` as well. That is where most of the error lies, as we can measure
# against the same scene without noise, divided by the same map.

noiseless = lime.data.scene("portrait", noise=0).dark[crop]
target = lime.apply_illumination(noiseless, illumination)


def error(result, where=...):
    """Return the root mean square error, in levels of 255."""
    return 255 * np.sqrt(np.mean((result - target)[where] ** 2))


errors = list(map(error, results.values()))
for title, levels in zip(results, errors, strict=True):
    print(f"{title:20} {levels:4.1f} levels")
assert errors[2] < 0.8 * min(errors[:2])

# %%
# Denoise the shadows, and spare the light
# ----------------------------------------
#
# The gain is uneven, and so is the noise: strong in the shade, and weak in the sun. A
# denoiser that is strong enough for one blurs the other. The map knows which is which,
# so Eq. 24 uses it to blend the result :math:`R` with a denoised copy :math:`R_d`:
#
# .. math:: R_f = R \cdot T^\gamma + R_d \cdot (1 - T^\gamma).
#
# The results above were blended in this way. To see the effect, as the paper's Fig. 7
# does, we use a strong denoiser. Passing 0 for the map gives :math:`R_d` alone.

enhanced = results["Without denoising"]
strong = {"noise_sigma": 0.12, "chroma": True}
denoised = lime.recompose_denoise(enhanced, 0, **strong)
blended = lime.recompose_denoise(enhanced, illumination, **strong)

zoom = np.s_[120:240, 120:240]
panels = {"Enhanced": enhanced, "Denoised": denoised, "Blended": blended}
show({title: panel[zoom] for title, panel in panels.items()}, (1, 3), height=3)

shade, sun = light < 0.3, light > 0.8
assert error(blended, shade) < 0.85 * error(enhanced, shade)
assert error(blended, sun) < 0.9 * error(denoised, sun)

# %%
# In the shade, on the left, the blend is nearly as smooth as the denoised copy. In the
# sun it gets back the flag and the thin outline of the model shuttle.
#
# Real noise
# ----------
#
# A phone has already denoised and compressed its picture, so its noise has
# blotches as well as grain. If it can be downloaded, here is a small part of
# such a photograph: leaves before a pale post, and a tree trunk on the right.

try:
    photograph = lime.data.photograph("garden_8")[1490:1730, 3000:3300]
except (OSError, ImportError):
    print("The real photograph could not be downloaded, so its figure is left out.")
else:
    results = denoise_three_ways(photograph, lime.lime_illumination(photograph))
    show({"Input": photograph} | results, (2, 2), height=6.9)
