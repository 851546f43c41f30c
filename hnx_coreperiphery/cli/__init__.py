"""The ``hnx-coreperiphery`` command."""

from .entry import main

__all__ = ["main"]
