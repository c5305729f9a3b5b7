"""A linear programming solver whose answers are exact and come with proofs."""
