"""
PBS Figs. 10 and 18: Noise can be removed, but black stays black
================================================================

Dividing by an :term:`illumination map` multiplies whatever the camera recorded. That
sets two limits. Noise grows as much as the picture does, and what was recorded as zero
stays zero. The first has a remedy, and the second has none.

Fig. 10: Noise
--------------

With ``denoise=True``, PBS passes its result through the colour form of :term:`BM3D`,
which finds similar blocks of the picture and filters them together. The paper leaves it
to the user to judge the noise; `denoise_bm3d` measures it. This scene and its noise are
simulated, so we can compare with the result for the same scene without noise.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.metrics import peak_signal_noise_ratio

import skimage_lime as lime


def show(panels, height):
    _, axes = plt.subplots(2, 2, figsize=(8, height), layout="constrained")
    for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
        ax.imshow(panel)
        ax.set_title(title)
        ax.set_axis_off()
    plt.show()


crop = np.s_[40:280, 60:380]
image = lime.data.scene("cat", noise=1.5).dark[crop]
noisy, denoised = lime.pbs_enhance(image), lime.pbs_enhance(image, denoise=True)
ideal = lime.pbs_enhance(lime.data.scene("cat", noise=0).dark[crop])
before, after = (peak_signal_noise_ratio(ideal, each) for each in (noisy, denoised))

panels = {
    "Input (simulated)": image,
    "PBS, had there been no noise": ideal,
    f"PBS: {before:.1f} dB": noisy,
    f"PBS with denoise=True: {after:.1f} dB": denoised,
}
show(panels, height=6.5)

# %%
# The coloured speckle goes, and the :term:`PSNR` rises by over 2 dB. The price is the
# finest fur, which was fainter than the noise.

assert after > before + 2

# %%
# Fig. 18: Black
# --------------
#
# Now we simulate a shadow that deepens from left to right. There is no noise, but the
# picture is rounded to 8 bits, as in a JPEG file.

truth = lime.data.scene("garage").well_lit
light = np.broadcast_to(np.geomspace(0.4, 0.0005, truth.shape[1]), truth.shape[:2])
image = lime.data.underexpose(truth, light, shot_noise=0, dtype=np.uint8)

panels = {
    "Input (simulated)": image,
    "LIME": lime.lime_enhance(image),
    "PBS": lime.pbs_enhance(image),
    "Divided by the true light": np.clip(image / 255 / light[..., np.newaxis], 0, 1),
}
show(panels, height=5.9)

# %%
# Even the true light cannot bring the front wheel back. From left to right the picture
# breaks into bands, then into pure colours, and then goes black. The cure lies in the
# camera: a longer exposure, or a raw file with more bits.

assert all(panel[:, -100:].max() == 0 for panel in panels.values())

# %%
# Real noise
# ----------
#
# A phone smooths and compresses its pictures, which turns fine speckle into blotches.
# BM3D removes the speckle, but takes the larger blotches for detail. If the photograph
# can be downloaded, part of a garden at night shows this.

try:
    photograph = lime.data.photograph("garden_7")[2000:2360, 900:1380]
except (OSError, ImportError):
    print("The real photograph could not be downloaded, so its figure is left out.")
else:
    noisy = lime.pbs_enhance(photograph, gamma=0.8)
    denoised = lime.denoise_bm3d(noisy)
    panels = {
        "Input (real)": photograph,
        "What was removed, times 3": np.clip(0.5 + 3 * (noisy - denoised), 0, 1),
        "PBS": noisy,
        "PBS, denoised": denoised,
    }
    show(panels, height=6.5)
