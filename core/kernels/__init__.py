"""The kernels are the few loops that Numba compiles to machine code. Only large requests use them."""
