"""A checker of packcert certificates that shares no code with packcert.

It follows docs/certificate-format.md. `certificate` and `proof` give the order of the check, and
`lemmas` holds its rules. The other modules read the file and do the arithmetic.

A comparison of two Arb balls is true only if it holds for all their points, and is false for NaN.
So `a < b` means "shown", and `not a < b` means only "not shown". Each predicate here reads so too.

Large sets of cylinders are held in arrays of floats, whose rounding `floats` bounds. What those
leave open is done again in balls.
"""

import os

# Threads in NumPy's matrix products would only cost time here, and do not go well with forking.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
