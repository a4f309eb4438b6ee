"""Compiling kernels with Numba, and keeping their machine code. See docs/architecture.md."""
