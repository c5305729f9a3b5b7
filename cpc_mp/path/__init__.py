"""The cone of the central path, and the algorithms that follow it."""
