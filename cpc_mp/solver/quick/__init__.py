"""The quick route: sources guess a basis, under one schedule, and the prover tests each guess."""
