"""Which algorithm runs in which arithmetic, and what happens when it falls short."""
