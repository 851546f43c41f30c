"""Is the core more than chance, and would other data give the same?"""
