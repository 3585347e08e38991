"""The answer keys, one module a lesson."""
