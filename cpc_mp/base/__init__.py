"""What every layer needs: errors, limits, the clock, safe files and safe text."""
