"""The user's linear program with its exact numbers, and what is derived from it."""
