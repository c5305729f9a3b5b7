"""From an approximate solution to an exact vertex."""
