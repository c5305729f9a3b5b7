"""The route for a model with constraints for all t: guess in long floats, then prove exactly.

`interior` finds a point strictly inside, and on the way any equations that the constraints force.
`exchange` solves the program on ever better samples, and `newton` finds the points where the
optimum touches. `proofs` recognises a sharp optimum there, or else encloses it.
"""
