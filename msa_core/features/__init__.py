"""One spectral front end, and the features derived from it. Arrays are (frames, dimensions)."""
