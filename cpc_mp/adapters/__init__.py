"""Models written for other libraries: scipy's arrays and sympy's expressions."""
