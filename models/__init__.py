"""The physics and the economics: numbers in, numbers out; no files and no printing."""
