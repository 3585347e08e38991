"""The steps of the four Mahalanobis methods in words, tables and pictures."""

from .narrator import MahalanobisNarrator

__all__ = ["MahalanobisNarrator"]
