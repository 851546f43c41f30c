"""Tables too large to read in one go: in blocks, in parts, and on Dask's workers."""
