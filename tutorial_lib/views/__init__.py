"""Scenes as figures, steppers and worked solutions."""
