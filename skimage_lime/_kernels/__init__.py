"""Numerical kernels: plain arrays in and out, with no checks and no defaults."""
