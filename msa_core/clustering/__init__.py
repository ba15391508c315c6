"""Unsupervised grouping of points, shaped (points, dimensions). Everything here is repeatable."""
