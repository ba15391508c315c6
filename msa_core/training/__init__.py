"""Fitting the models on annotated music."""
