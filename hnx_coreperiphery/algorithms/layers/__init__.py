"""Is there an inner and an outer core?"""

from .model import CoreLayers as CoreLayers  # pickles of version 0.2 look for it here
