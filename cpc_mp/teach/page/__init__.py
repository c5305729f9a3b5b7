"""The lesson as one HTML page."""
