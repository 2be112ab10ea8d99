"""Solvers and special functions, written once in the kernel language."""
