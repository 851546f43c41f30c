"""Scores, profiles, and the decisions built on them."""
