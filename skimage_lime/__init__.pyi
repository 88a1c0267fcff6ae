from . import baselines, data, metrics
from ._conventions.iteration import ConvergenceWarning, SolverState
from ._pipelines.auto import auto_enhance, auto_illumination
from ._pipelines.lime import lime_enhance, lime_illumination
from ._pipelines.pbs import pbs_enhance, pbs_illumination
from ._pipelines.video import enhance_video
from ._steps.apply_illumination import apply_illumination
from ._steps.choose_exposure import choose_exposure
from ._steps.denoise_bm3d import denoise_bm3d
from ._steps.denoise_shadows import denoise_shadows
from ._steps.downsample_image import downsample_image
from ._steps.estimate_noise import estimate_noise
from ._steps.initial_illumination import initial_illumination
from ._steps.recompose_denoise import recompose_denoise
from ._steps.refine_illumination import refine_illumination
from ._steps.relight import relight
from ._steps.rtv_weights import rtv_weights
from ._steps.upsample_illumination import upsample_illumination

__version__: str
__all__ = [
    "ConvergenceWarning",
    "SolverState",
    "apply_illumination",
    "auto_enhance",
    "auto_illumination",
    "baselines",
    "choose_exposure",
    "data",
    "denoise_bm3d",
    "denoise_shadows",
    "downsample_image",
    "enhance_video",
    "estimate_noise",
    "initial_illumination",
    "lime_enhance",
    "lime_illumination",
    "metrics",
    "pbs_enhance",
    "pbs_illumination",
    "recompose_denoise",
    "refine_illumination",
    "relight",
    "rtv_weights",
    "upsample_illumination",
]
