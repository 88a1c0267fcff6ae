"""
Report Fig. 9: LIME cannot bring back what was not recorded
===========================================================

The report runs LIME with Algorithm 1 and ``alpha=0.08``, then a bilateral filter, and
tries this on a phone's photographs. How dark may they be? A *bracket*, which is one
view at several exposures, gives the answer. This one is simulated, and each step takes
away three :term:`stops <stop>`, which leaves an eighth of the light.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime


def enhance_as_reported(image):
    initial = lime.initial_illumination(image)
    refined = lime.refine_illumination(initial, alpha=0.08, solver="alm")
    enhanced = lime.apply_illumination(image, refined)
    return lime.recompose_denoise(enhanced, refined, denoiser="bilateral")


def show(bracket, height):
    results = [enhance_as_reported(image) for image in bracket.values()]
    _, axes = plt.subplots(2, 3, figsize=(8, height), layout="constrained")
    for (top, bottom), title, result in zip(axes.T, bracket, results, strict=True):
        top.imshow(bracket[title])
        top.set_title(title)
        bottom.imshow(result)
    axes[0, 0].set_ylabel("Input", size="large")
    axes[1, 0].set_ylabel("Result", size="large")
    plt.setp(axes, xticks=[], yticks=[])
    plt.show()
    return results


crop = np.s_[30:370, 60:400]
bracket = {
    f"{stops} stops": lime.data.scene("alley", stops=stops).dark[crop]
    for stops in [0, -3, -6]
}
results = show(bracket, height=5.5)

# %%
# Three stops down, LIME still finds the whole wall. At six, the shadow on the right
# holds only a few of the 255 levels, and the gain brings up more noise than bricks. We
# can measure that as the correlation between the result and the well-lit wall, in the
# shadow.

shadow = np.s_[:100, 240:]
wall = lime.data.scene("alley").well_lit[crop][shadow].mean(axis=-1)
match = [np.corrcoef(x[shadow].mean(axis=-1).flat, wall.flat)[0, 1] for x in results]
for (title, image), correlation in zip(bracket.items(), match, strict=True):
    level = np.median(image[shadow])
    print(f"{title:>8}: median level {level:2.0f}, correlation {correlation:.2f}")
assert match[0] > match[1] > 0.65 > match[2]
assert np.median(bracket["-6 stops"][shadow]) < 8

# %%
# A real bracket
# --------------
#
# If they can be downloaded, here are three photographs of one garden, as a phone saved
# them. This phone set its darkest levels to black, so the shadows vanish where the
# simulation fills them with noise. At 1/30 second little but the lamps is left, and the
# gain turns the rest into a flat grey.

exposures = {"1/4 second": "garden_7", "1/8": "garden_8", "1/30": "garden_10"}
try:
    bracket = {
        title: lime.data.photograph(name, max_size=448)
        for title, name in exposures.items()
    }
except (OSError, ImportError):
    print("The real photographs could not be downloaded, so their figure is left out.")
else:
    show(bracket, height=4.3)
