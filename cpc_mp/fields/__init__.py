"""Numbers beyond the rationals: algebraic ones, constants such as pi, and a parameter.

A user sees sympy's numbers and a file holds text. Both are read into a `Formula`, which is only
a tree. The `Extension` of some formulas is the field that they generate, and there each formula
is an `Element`, with exact arithmetic and a sign.
"""
