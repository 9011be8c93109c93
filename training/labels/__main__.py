"""python -m training.labels: writes resources/models/labels.npz, in about five minutes."""

import numpy as np

from benchmarks.data import scratch_home
from training.labels.examples import example, examples_of
from training.labels.fitting import Table, fitted
from training.labels.records import electrode_noise, read, training_headers
from training.labels.synthetic import synthetic
from workstation import resource
from workstation_plugins.labels.learned.network import WEIGHTS_FILE

_NETWORKS = 4
_SYNTHETIC_RECORDS = 200


def main() -> None:
    random = np.random.default_rng(0)
    examples = [example(synthetic(random)) for _ in range(_SYNTHETIC_RECORDS)]
    with scratch_home():
        noise = electrode_noise()
        for seed, path in enumerate(training_headers()):
            examples += examples_of(read(path), noise, np.random.default_rng(seed))
    table = Table.of([each for each in examples if len(each.rr_s)])
    networks = [fitted(table, seed, sees_outline=seed % 2 == 0) for seed in range(_NETWORKS)]
    stacked = {name: np.stack([each[name] for each in networks]) for name in networks[0]}
    np.savez_compressed(
        resource(WEIGHTS_FILE),
        allow_pickle=False,
        **{name: values.astype(np.float16) for name, values in stacked.items()},
    )


if __name__ == "__main__":
    main()
