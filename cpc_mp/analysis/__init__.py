"""After the answer: the ranges of an optimum, and the conflict in an infeasible model."""
