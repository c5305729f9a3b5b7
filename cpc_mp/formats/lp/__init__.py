"""The LP format, as CPLEX defined it."""
