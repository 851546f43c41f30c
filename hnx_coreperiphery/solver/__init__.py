"""The numerics of HyperNSM. Arrays only: labels and argument checks live elsewhere."""
