"""
PBS denoises all three colours together
=======================================

*Mirrors Fig. 10 of the PBS paper.*

LIME denoises the brightness and blends by the map. PBS simply passes its result through
colour BM3D, which finds similar blocks in the brightness and filters the colours in the
same groups. The photograph is simulated.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.data import coffee

import skimage_lime as lime

image = lime.data.underexpose(coffee()[20:320, 80:530], 0.2, read_noise=0.015)
enhanced = lime.pbs_enhance(image)
clean = lime.denoise_bm3d(enhanced)  # Or: lime.pbs_enhance(image, denoise=True)

removed = np.clip(0.5 + 3 * (enhanced - clean), 0, 1)
panels = {
    "Input (simulated)": image,
    "Without denoising": enhanced,
    "What was removed, times 3": removed,
    "With denoising": clean,
}
fig, axes = plt.subplots(2, 2, figsize=(8, 5.8), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# What was removed is nearly all speckle, with hardly a trace of the cup. That is the
# sign of a good denoiser. The paper leaves it to the user to judge the noise; here
# `denoise_bm3d` measures it.
