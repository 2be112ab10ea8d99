"""Kernels written by `wearout generate`. Do not edit them. They need NumPy and SciPy alone."""
