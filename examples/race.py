"""The algorithms race on problem 2: the deeper each cut in mu, the fewer the steps."""

from matplotlib.figure import Figure

import cpc_mp

model = cpc_mp.problem2()
course = {"d": 256, "gap": "5e-6", "theta": "1/2"}
algorithms = ["D4", "A", "B", "C2", "C4", "E"]

for name in algorithms:
    *_, last = cpc_mp.iterates(model, algorithm=name, **course)
    print(f"{name:2} {last.k:4} steps  {'#' * (last.k // 4)}")

figure = Figure(figsize=(6.5, 5), layout="constrained")
cpc_mp.plot_gap(model, figure.subplots(), algorithm="D4", others=algorithms, **course)
figure.savefig("race.png", dpi=150)
print("wrote race.png")
