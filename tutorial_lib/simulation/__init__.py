"""Mixtures with a set overlap, and the study that compares methods on them."""
