"""Rival methods, and the comparison of all methods."""
