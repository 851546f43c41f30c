"""Hypergraphs made from a rule: examples, the random model, and null models."""
