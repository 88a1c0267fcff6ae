from . import baselines, data, metrics
from ._denoising.denoise_bm3d import denoise_bm3d
from ._denoising.denoise_shadows import denoise_shadows
from ._denoising.denoise_video import denoise_video
from ._denoising.estimate_noise import estimate_noise
from ._denoising.recompose_denoise import recompose_denoise
from ._exposure.balance_white import balance_white, estimate_cast
from ._exposure.choose_exposure import choose_exposure
from ._exposure.choose_settings import Settings, choose_settings
from ._exposure.grade import Grade, choose_grade
from ._exposure.relight import relight
from ._exposure.upsample_exposure import upsample_exposure
from ._files.enhance_file import enhance_file
from ._illumination.apply_illumination import apply_illumination
from ._illumination.downsample_image import downsample_image
from ._illumination.initial_illumination import initial_illumination
from ._illumination.refine_illumination import refine_illumination
from ._illumination.rtv_weights import rtv_weights
from ._illumination.smooth_weighted import smooth_weighted
from ._illumination.upsample_illumination import upsample_illumination
from ._methods.auto import auto_enhance, auto_illumination
from ._methods.enhance import enhance
from ._methods.highlights import recover_highlights
from ._methods.lime import lime_enhance, lime_illumination
from ._methods.pbs import pbs_enhance, pbs_illumination
from ._methods.video import VideoEnhancer, enhance_video
from ._shared.iteration import ConvergenceWarning, SolverState

__version__: str
__all__ = [
    "ConvergenceWarning",
    "Grade",
    "Settings",
    "SolverState",
    "VideoEnhancer",
    "apply_illumination",
    "auto_enhance",
    "auto_illumination",
    "balance_white",
    "baselines",
    "choose_exposure",
    "choose_grade",
    "choose_settings",
    "data",
    "denoise_bm3d",
    "denoise_shadows",
    "denoise_video",
    "downsample_image",
    "enhance",
    "enhance_file",
    "enhance_video",
    "estimate_cast",
    "estimate_noise",
    "initial_illumination",
    "lime_enhance",
    "lime_illumination",
    "metrics",
    "pbs_enhance",
    "pbs_illumination",
    "recompose_denoise",
    "recover_highlights",
    "refine_illumination",
    "relight",
    "rtv_weights",
    "smooth_weighted",
    "upsample_exposure",
    "upsample_illumination",
]
