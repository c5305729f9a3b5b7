"""The kissing numbers 240 and 196560 as upper bounds, each with a proof that Coq checks."""

import shutil
import subprocess

from sympy import Rational, gegenbauer, symbols

import cpc_mp

t = symbols("t")
for n, degree in (8, 6), (24, 10):
    G = [gegenbauer(k, Rational(n - 2, 2), t) for k in range(1, degree + 1)]
    f = symbols(f"f1:{degree + 1}", nonnegative=True)
    p = 1 + sum(a * g / g.subs(t, 1) for a, g in zip(f, G, strict=True))
    result = cpc_mp.minimize(1 + sum(f), [cpc_mp.for_all(p <= 0, (t, -1, Rational(1, 2)))])
    cpc_mp.write_certificate(result.model, result.certificate, f"kissing{n}.v")
    print(f"dimension {n}: at most {result.objective} spheres touch one")
    if shutil.which("coqc"):
        subprocess.run(["coqc", f"kissing{n}.v"], check=True)
        print("Coq accepts the proof")
