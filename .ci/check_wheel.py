"""Build the sdist and the wheel, and use the wheel and a git URL as a user would."""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

USE = """
import importlib.resources, importlib.util
import numpy as np, skimage.data, skimage_lime

assert not importlib.util.find_spec("bm3d"), "an extra is installed"
for name in "py.typed", "__init__.pyi", "napari.yaml":
    assert (importlib.resources.files(skimage_lime) / name).is_file(), name
dark = np.random.default_rng(0).normal(skimage.data.rocket() / 1000, 0.01)
assert skimage_lime.lime_enhance(dark, denoise=True).mean() > 2 * dark.mean()
assert skimage_lime.auto_enhance(dark).mean() > 2 * dark.mean()
"""

project = Path(__file__).resolve().parents[1]
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)

    def run(*command: object) -> None:
        """Run a command outside the checkout."""
        subprocess.run(list(map(str, command)), cwd=folder, check=True)

    run(sys.executable, "-m", "build", "--outdir", folder, project)
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / ("Scripts" if sys.platform == "win32" else "bin")
    run(scripts / "python", "-m", "pip", "install", "--quiet", *folder.glob("*.whl"))
    run(scripts / "skimage-lime", "--demo")
    run(scripts / "skimage-lime", "skimage-lime-demo.png")
    run(scripts / "python", "-W", "error", "-c", USE)

    if (project / ".git").exists():
        again = "install", "--quiet", "--force-reinstall", "--no-deps"
        run(scripts / "python", "-m", "pip", *again, f"git+{project.as_uri()}")
        run(scripts / "skimage-lime", "skimage-lime-demo.png", "-o", "from_git.jpg")
print("The installed package works.")
