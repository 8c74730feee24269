"""The manual's plots. Copy them from build/ to docs/ along with the figures of the same run."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure


def save(figure: Figure, path: Path) -> None:
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "weft"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def proof_times(seconds: dict[str, float], path: Path) -> None:
    figure = Figure(figsize=(7, 0.8 + 0.2 * len(seconds)), layout="constrained", facecolor="white")
    axes = figure.subplots()
    names = sorted(seconds, key=lambda name: -seconds[name])
    axes.barh(names, [seconds[name] for name in names])
    axes.set(xscale="log", xlabel="seconds to prove, whole process")
    axes.set_xticks([0.1, 0.3, 1, 3, 10], ["0.1", "0.3", "1", "3", "10"])
    axes.tick_params(axis="y", labelsize=8)
    axes.margins(y=0.01)
    axes.minorticks_off()
    save(figure, path)


def speed_against_length(gains: dict[tuple[str, int], float], path: Path) -> None:
    figure = Figure(figsize=(7, 3.4), layout="constrained", facecolor="white")
    axes = figure.subplots()
    for dtype in sorted({dtype for dtype, _ in gains}):
        lengths = sorted(n for t, n in gains if t == dtype)
        axes.plot(lengths, [gains[dtype, n] for n in lengths], label=dtype, linewidth=1.3)
    axes.axhline(1, color="black", linewidth=0.8)
    axes.set(xscale="log", yscale="log", xlabel="row length", ylabel="speed against NumPy")
    axes.set_title("Sorting 256 KiB of rows in place, on one thread")
    ticks, factors = [2, 8, 32, 128, 512, 2048, 8192, 65536], [0.5, 1, 2, 5, 10, 20, 50]
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_yticks(factors, [f"{factor}x" for factor in factors])
    axes.minorticks_off()
    axes.grid(color="#dddddd")
    axes.legend()
    save(figure, path)
