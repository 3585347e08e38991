"""Each algorithm as a generator of steps, on NumPy and SciPy alone."""
