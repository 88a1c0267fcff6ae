"""
A Dask array is enhanced chunk by chunk, without seams
======================================================

An image that does not fit in memory must be processed in chunks. Enhancing each chunk
by itself gives each its own exposure. Given a Dask array, the functions instead shrink
all chunks into one small copy, estimate the :term:`illumination map` on that, and then
apply it chunk by chunk. This needs the ``dask`` extra; see :doc:`/install`.

A small scene, in simulated darkness, shows the principle.
"""

import dask.array as da
import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image = lime.data.scene("launch").dark
chunked = da.from_array(image, chunks=(143, 160, 3))

lazy = lime.auto_enhance(chunked)
print(f"A lazy result: {lazy.npartitions} chunks of shape {lazy.chunksize}")

enhanced = lazy.compute()
separate = chunked.map_blocks(lime.auto_enhance, meta=np.empty((0, 0, 3))).compute()

panels = {
    "Input (simulated)": image,
    "In memory": lime.auto_enhance(image),
    "Each chunk by itself": separate,
    "The Dask array as a whole": enhanced,
}
fig, axes = plt.subplots(2, 2, figsize=(8, 6.1), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

assert np.allclose(enhanced, panels["In memory"], atol=1 / 255)
assert np.abs(separate - enhanced).mean() > 10 / 255

# %%
# At the lower left, the borders of the twelve chunks show. The two pictures on the
# right agree to within one grey level. For a really large image, open it with
# ``da.from_zarr`` and write the result with ``lazy.to_zarr``. `lime_enhance` and
# `pbs_enhance` take Dask arrays too, if ``max_size`` gives the size of the small copy.
