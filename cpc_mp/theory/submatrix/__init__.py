"""The submatrix that `info` shows for M: the search for one, and sympy's check of it."""
