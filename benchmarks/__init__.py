"""Each module measures one set of published figures: `python -m benchmarks.NAME`."""
