"""The back end `mixed`: any algorithm on the central path, run in the coordinates of a basis.

With the exact tableau T = B^-1 N, every point x_B = beta - T x_N, g_N = cbar + T' g_B is feasible,
however x_N and g_B were found. Pivots keep the entries of W = X_B^-1 T X_N small. Then neither sum
cancels, and A X^2 A' becomes I + W W', which is well conditioned however far x spreads.
"""
