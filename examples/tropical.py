"""A central path whose turns double with r, and so do the iterations that follow it."""

from matplotlib.figure import Figure
from mpmath import log

import cpc_mp

t = 10**128
course = {"algorithm": "mty", "start": "centre"}

for r in range(3, 7):
    result = cpc_mp.solve(cpc_mp.tropical(r, t), **course)
    print(f"r = {r}: {result.iterations:3} iterations at {result.dps} digits, {result.status}")

r = 5
run = list(cpc_mp.iterates(cpc_mp.tropical(r, t), **course, gap=1))
heights = [float(log(point.mu, t)) for point in run]
figure = Figure(figsize=(7, 6.5), layout="constrained")
panels = figure.subplots(r - 1, sharex=True)
for pair, axes in enumerate(panels, 1):
    for j in (2 * pair, 2 * pair + 1):
        sizes = [float(log(point.x[j], t)) for point in run]
        axes.plot(heights, sizes, marker=".", markersize=4, label=f"$x_{{{j + 1}}}$")
    axes.set(xlim=(0, 2), ylabel=r"$\log_t x_j$")
    axes.legend(loc="upper left", ncols=2, frameon=False)
panels[0].set_title(f"The iterates of mty on tropical({r}, 1e128), from right to left")
panels[-1].set_xlabel(r"$\log_t \mu$")
figure.savefig("tropical.png", dpi=110)
print("wrote tropical.png")
