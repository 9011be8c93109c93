"""The stages as a cardiologist would call them."""

STAGE_TITLES = {
    "quality": "Signal quality",
    "qrs": "Beats",
    "labels": "Beat labels",
    "baseline": "Baseline",
    "denoise": "Noise",
    "waves": "Wave marks",
    "st": "ST level",
    "episodes": "Episodes",
    "shape": "ST shape",
}
