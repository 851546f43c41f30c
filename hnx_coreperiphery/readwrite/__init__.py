"""Files, in and out. docs/format-reference.md describes the formats."""
