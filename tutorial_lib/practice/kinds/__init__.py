"""One generator for each kind of problem. Each returns a problem, or None if its draw was unsuitable."""
