"""Exact data: numbers, the user's model and the paper's problems."""
