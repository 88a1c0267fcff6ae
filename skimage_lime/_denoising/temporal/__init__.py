"""Denoising across the frames of a video.

`luma_chroma` takes a frame apart. `motion` finds where each block was in the frame
before, and `warp` moves a running mean of the earlier frames there; `compare` joins
those steps. `blend` adds the new frame to that mean as far as the two agree.
`noise_meter` follows the noise, and `video_denoiser` runs them all.
"""
