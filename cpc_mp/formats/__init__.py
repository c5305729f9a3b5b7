"""Model files, in and out, with every number exact."""
