"""Similarity matrices, novelty and alignment, shared by the methods."""
