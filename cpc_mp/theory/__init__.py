"""The paper itself: its measures, its claims and its table."""
