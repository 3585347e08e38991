"""Exercise checks and generated problems."""
