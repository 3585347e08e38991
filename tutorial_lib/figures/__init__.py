"""Illustrations for the lessons, one module a topic, so that plotting stays out of the notebooks."""
