"""Runs printed kernels. Nothing here imports SymPy."""

from wearout.codegen.runtime.c_kernel import CKernel
from wearout.codegen.runtime.compiler import NoCompiler
from wearout.codegen.runtime.numpy_kernel import NumpyKernel

__all__ = ["CKernel", "NoCompiler", "NumpyKernel"]
