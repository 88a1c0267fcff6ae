"""Compiling, threads, and the filters on plain arrays that several subjects use."""
