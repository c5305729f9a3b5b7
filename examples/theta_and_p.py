"""A larger theta or p widens the cone, and a wider cone needs fewer steps."""

from matplotlib.figure import Figure

import cpc_mp

model = cpc_mp.problem2()
thetas = ["0.1", "0.5", "0.9"]

print("steps at theta =", *thetas)
for name in ("C2", "C4", "C8"):
    runs = (cpc_mp.iterates(model, algorithm=name, theta=t, d=256, gap="5e-6") for t in thetas)
    print(f"{name:16}", *(f"{list(run)[-1].k:3}" for run in runs))

figure = Figure(figsize=(14, 5), layout="constrained")
cones = [("C2", "0.1"), ("C2", "0.5"), ("C4", "0.9")]
for ax, (name, theta) in zip(figure.subplots(1, 3), cones, strict=True):
    cpc_mp.plot_region(model, ax, algorithm=name, theta=theta, step=1)
    ax.set_title(f"{name}, θ = {theta}", loc="left", pad=19)
figure.savefig("cones.png", dpi=110)
print("wrote cones.png")
