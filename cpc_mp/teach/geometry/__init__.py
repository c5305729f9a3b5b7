"""Feasible regions, and the central path and the cone within them."""
