"""Write a step rule, race it against D4 and Mizuno-Todd-Ye, verify it, and draw it."""

import cpc_mp


def backtracking(path):
    """Aim at a hundredth of mu, and halve the cut until the Newton step lands in the cone."""
    x, u, mu = path.start
    while True:
        yield x, u, mu
        target = mu / 100
        while not path.in_cone(*path.primal_dual_step(x, u, target), target):
            target = (target + mu) / 2
        (x, u), mu = path.primal_dual_step(x, u, target), target


model, course = cpc_mp.problem3(), {"d": 256, "gap": "1e-9"}
print(cpc_mp.compare(model, algorithm=[backtracking, "D4", "mty"], **course).table(bounds=True))
print(cpc_mp.verify(model, algorithm=backtracking, **course))
axes = cpc_mp.plot_gap(model, algorithm=backtracking, others=["D4", "mty"], **course)
axes.figure.savefig("backtracking.png", dpi=150)
print("wrote backtracking.png")
