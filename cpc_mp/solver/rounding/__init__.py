"""The answer that was meant, where the exact one hangs on the rounding of floats."""
