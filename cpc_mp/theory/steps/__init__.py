"""Each algorithm's step, restated without path/, and how far rounding can move it."""
