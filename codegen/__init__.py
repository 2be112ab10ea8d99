"""From a checked derivation to running code: the kernel language, its printers, compiling and caching."""
