"""Files, in and out. docs/formats.md describes the formats."""
