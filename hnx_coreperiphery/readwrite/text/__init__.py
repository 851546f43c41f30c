"""From bytes to rows of cells: decoding, splitting, headers and numbers."""
