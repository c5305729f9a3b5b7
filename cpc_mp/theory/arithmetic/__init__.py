"""What the claims are computed with: exact points and planes, roots, floats and symbols."""
