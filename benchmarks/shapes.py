"""Six synthetic ST shapes, as the default pipeline names them: `python -m benchmarks.shapes`."""

from collections import Counter, defaultdict
from itertools import product

from benchmarks.data import scratch_home
from workstation import analyze
from workstation.synthetic import SHAPES, StEpisode, Synthetic, synthesise, write_wfdb

RATES_BPM = (50, 70, 90, 110, 135, 160)
SIZES_UV = (120, 250)
DURATION_S = 60
VARIANTS: dict[str, tuple[str, dict[str, object]]] = {
    "reference-set": ("reference-set", {}),
    "reference-set, each beat alone": ("reference-set", {"shape.average_s": 0}),
    "reference-set, the paper's table alone": ("reference-set", {"shape.additions": False}),
    "st-slope": ("st-slope", {}),
}


def made_with(shape: str, rate_bpm: float, size_uv: float, seed: int) -> Synthetic:
    """Every beat has the shape, in both leads."""
    peak_uv = size_uv if shape in ("concave", "convex") else -size_uv
    episodes = [
        StEpisode(lead=lead, shape=shape, peak_uv=peak_uv, start_s=-60, end_s=DURATION_S + 60)
        for lead in range(2)
    ]
    return synthesise(DURATION_S, rate_bpm=rate_bpm, episodes=episodes, muscle_uv=20, seed=seed)


def main() -> None:
    tables: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    for seed, (shape, rate_bpm, size_uv) in enumerate(product(SHAPES, RATES_BPM, SIZES_UV)):
        with scratch_home() as folder:
            header = write_wfdb(made_with(shape, rate_bpm, size_uv, seed), folder / "made")
            for variant, (method, settings) in VARIANTS.items():
                names = analyze(header, use={"shape": method}, settings=settings).shapes.name
                tables[variant].update((shape, name or "none") for name in names.ravel().tolist())

    columns = [*SHAPES, "x", "none"]
    for variant, table in tables.items():
        right = sum(table[shape, shape] for shape in SHAPES)
        print(f"\n{variant}: {right / table.total():.1%} of {table.total():,} beats are right\n")
        print("| made as |", " | ".join(columns), "|\n" + "| --- " * (len(columns) + 1) + "|")
        for shape in SHAPES:
            print(f"| {shape} |", " | ".join(str(table[shape, name]) for name in columns), "|")


if __name__ == "__main__":
    main()
