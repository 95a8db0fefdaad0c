"""All that touches the internals of numba or LLVM. Knows nothing of reliability."""
