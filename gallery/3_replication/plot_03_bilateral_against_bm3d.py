"""
BM3D keeps what the bilateral filter blurs
==========================================

*Mirrors Figs. 6, 7, 9 and 10 of the replication report.*

The bilateral filter compares single pixels, and noise confuses it. BM3D compares whole
blocks and filters the similar ones together. `recompose_denoise` takes either by name.
The first photograph is simulated, and the scores are PSNR against its noiseless twin.
"""

import matplotlib.pyplot as plt
from skimage.data import astronaut
from skimage.metrics import peak_signal_noise_ratio

import skimage_lime as lime

truth = astronaut()[30:230, 125:325]
image = lime.data.underexpose(truth, 0.1, read_noise=0.008)
illumination = lime.lime_illumination(image)
enhanced = lime.apply_illumination(image, illumination)
noiseless = lime.apply_illumination(truth / 255 * 0.1, illumination)

results = {"Not denoised": enhanced}
for title, denoiser in {"Bilateral": "bilateral", "BM3D": "bm3d"}.items():
    results[title] = lime.recompose_denoise(
        enhanced, illumination, denoiser=denoiser, chroma=True
    )
panels = {
    f"{title}: {peak_signal_noise_ratio(noiseless, result):.1f} dB": result
    for title, result in results.items()
}
fig, axes = plt.subplots(1, 3, figsize=(8, 3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# BM3D leaves a cleaner background and a smoother face. The report settles for the
# bilateral filter because BM3D was slow for it. Here is its whole pipeline, on two real
# photographs.

fig, axes = plt.subplots(2, 5, figsize=(8, 3.6), layout="constrained")
for row, name in zip(axes, ["sunset", "city"], strict=True):
    image = lime.downsample_image(
        lime.data.photograph(name, fallback=True), max_size=288
    )
    initial = lime.initial_illumination(image)
    refined = lime.refine_illumination(initial, alpha=0.08, solver="alm")
    enhanced = lime.apply_illumination(image, refined)
    clean = lime.recompose_denoise(enhanced, refined, denoiser="bilateral")
    for ax, panel in zip(row, [image, initial, refined, enhanced, clean], strict=True):
        ax.imshow(panel, cmap="hot", vmin=0, vmax=1)
        ax.set_axis_off()
titles = ["Input", "Initial map", "Refined map", "Enhanced", "Denoised"]
for ax, title in zip(axes[0], titles, strict=True):
    ax.set_title(title)
plt.show()

# %%
# In the heat maps, yellow is bright light and dark red is little. These photographs are
# clean at this size, so the denoiser, which measures the noise, changes little.
