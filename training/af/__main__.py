"""Fit the AF model to the records that are not locked: `python -m training.af`."""

import numpy as np

from benchmarks.data import scratch_home
from training.af.cases import cases
from training.af.examples import SHARES, examples_of
from training.af.fitting import fit
from training.af.synthetic import synthetic_cases
from workstation import resource
from workstation_plugins.rhythm.af.network import WEIGHTS


def main() -> None:
    random = np.random.default_rng(0)
    examples = {}
    with scratch_home():
        for database in SHARES:
            found = synthetic_cases(random) if database == "synthetic" else cases(database)
            examples[database] = [each for case in found for each in examples_of(case, random)]
    np.savez(resource(WEIGHTS), allow_pickle=False, **fit(examples))


if __name__ == "__main__":
    main()
