"""
Brightening brings up the noise
===============================

*Mirrors Fig. 12 of the LIME paper.*

A gain of ten multiplies the noise by ten. No choice of map avoids that, so very dark
photographs need a denoiser. ``denoise=True`` measures the noise, and removes it from
the brightness with BM3D as the paper does. The photograph here is simulated.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.data import astronaut

import skimage_lime as lime

truth = astronaut()[30:230, 125:325]
image = lime.data.underexpose(truth, 0.1, read_noise=0.009, dtype=np.uint8)

illumination = lime.lime_illumination(image)
enhanced = lime.apply_illumination(image, illumination)
for name, picture in {"input": image, "result": enhanced}.items():
    print(f"Noise in the {name}: {255 * lime.estimate_noise(picture):.1f} grey levels")

# %%

panels = {
    "Input (simulated)": image,
    "Map, times 5": 5 * illumination,
    "Without denoising": enhanced,
    "Brightness denoised": lime.lime_enhance(image, denoise=True),
    "Colour denoised too": lime.recompose_denoise(enhanced, illumination, chroma=True),
    "Well-lit truth": truth,
}
fig, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The paper's denoising takes out the grain and leaves faint coloured blotches.
# ``chroma=True`` in `recompose_denoise` removes those as well.
