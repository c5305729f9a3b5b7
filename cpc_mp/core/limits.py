"""Input past these limits is refused before any work is spent on it."""

MAX_EXPONENT = 100_000  # of a decimal number such as 1e-100
MAX_DIGITS = 1_000_000  # characters in one number
MAX_TOTAL_DIGITS = 200_000_000  # of all the numbers of a model together, written out in full
MAX_DPS = 100_000
MAX_THETA_DIGITS = 100  # in its denominator; the iterations grow as 1 / sqrt(theta (1 - theta))
MAX_M = 10_000  # the size of problems 4 and 5
MAX_P = 1_000  # a larger norm is the Chebyshev norm in all but cost
MAX_DEPTH = 50  # of parentheses in an LP file
MAX_FILE_BYTES = 128 * 2**20  # after unpacking
MAX_STORED_BYTES = 1024 * 2**20  # of a certificate or a checkpoint
MAX_DEGREE = 64  # over the rationals, of all the algebraic numbers of a model together
MAX_CONSTANTS = 32  # transcendental ones; the logarithm of each prime is one
MAX_POWER = 2_000  # the degree of a number in the parameter, or in a transcendental constant
MAX_FOR_ALL_DEGREE = 200  # in t, of a constraint for all t
MAX_ENCLOSURE_DIGITS = 1_000
MAX_TERMS = 1_000_000  # of a product of such numbers, written out
MAX_ARGUMENT_DIGITS = 1_000  # under a root, or in a function
MAX_SPECIAL_ARGUMENT = 10_000  # of Bessel's and such functions, which no time limit can stop
MAX_SIGN_DIGITS = 10_000  # with which a sign among transcendental constants is sought
