"""The same run from d = 4^L fails in doubles, and succeeds with 200 digits."""

import cpc_mp

model = cpc_mp.problem5(m=18)
print(f"the start is d = {float(cpc_mp.info(model).d):.3g}")

for arithmetic in ({"backend": "float64"}, {"backend": "flint", "dps": 200}):
    result = cpc_mp.solve(model, algorithm="D4", gap="1e-12", **arithmetic)
    print(f"{result.dps} digits: {result.status} after {result.iterations} steps")
    print("   ", result.objective if result.certificate else result.message)
