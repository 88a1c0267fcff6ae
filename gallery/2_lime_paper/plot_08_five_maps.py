"""
Fig. 8: Each kind of map leaves its mark
========================================

A good :term:`illumination map` is smooth within an object and sharp at its border. The
paper compares five. Three are local: each pixel alone, the local maximum, and a
bilateral filter. Two solve LIME's Eq. 8: Algorithm 1, which the paper calls exact, and
the sped-up solver. We add the true minimiser of Eq. 8 as a sixth. Each map is shown
above its result. The scene is simulated, so the first column has the true light, and
the input.

The replication report compares the same two solvers in its Fig. 11, and the initial
with the refined map in its Fig. 7.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image, _, light = (part[30:270, 90:330] for part in lime.data.scene("alley", noise=0.5))
initial = lime.initial_illumination(image)


def show(maps):
    columns = {"True light, and input": (light, image)}
    for title, illumination in maps.items():
        columns[title] = illumination, lime.apply_illumination(image, illumination)
    fig, axes = plt.subplots(2, 4, figsize=(8, 4), layout="constrained")
    for (top, bottom), (title, panels) in zip(axes.T, columns.items(), strict=True):
        shown = top.imshow(panels[0], cmap="gray", vmin=0, vmax=1)
        top.set_title(title, size="medium")
        bottom.imshow(panels[1])
    fig.colorbar(shown, ax=axes[0])
    plt.setp(axes, xticks=[], yticks=[])
    plt.show()


local = {
    "Initial": initial,
    "Local maximum": lime.initial_illumination(image, method="local_max"),
    "Bilateral filter": lime.initial_illumination(image, method="bilateral"),
}
show(local)

# %%
# The initial map holds all the texture, so its result has little left. The local
# maximum spreads each bright line over a square, which draws false lines on the bricks
# and a dark halo along the cone. The bilateral filter smooths only over a few pixels,
# so the mortar still shows in its map, and is faint in its result.

solved = {
    "Algorithm 1": lime.refine_illumination(initial, solver="alm"),
    "Sped-up (the default)": lime.refine_illumination(initial, solver="fast"),
    "True minimiser": lime.refine_illumination(initial, solver="exact"),
}
show(solved)

# %%
# All three solvers drop the mortar from the map, so the result keeps it. The true
# minimiser is made of flat pieces, whose borders show as steps along the edge of the
# cone. The sped-up solver's softer map is cheaper, and here it follows the true light
# best. The exact answer to Eq. 8 need not be the best picture.

maps = local | solved
match = {name: np.corrcoef(maps[name].flat, light.flat)[0, 1] for name in maps}
for name, correlation in match.items():
    print(f"{name:22} correlation with the true light: {correlation:.3f}")
assert max(match, key=match.get) == "Sped-up (the default)"
