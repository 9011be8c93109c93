import numpy as np
import scipy

from workstation import Beats, Ecg, Floats, Labels, LabelsMethod

_BLOCK_BEATS = 300


class Templates(LabelsMethod):
    """Groups beats by shape, and labels them from shape and timing."""

    name = "templates"

    def describe(self, ecg: Ecg, beats: Beats) -> Floats:
        shapes = ecg.around(beats.sample, 0.1, 0.1)[:3, :, :: ecg.samples(0.01)].swapaxes(0, 1)
        return (shapes - shapes.mean(axis=2, keepdims=True)).astype(np.float16)

    def label(self, beats: Beats, features: Floats) -> Labels:
        label = np.full(len(beats), "N")
        rr_s = np.nan_to_num(beats.rr_s, nan=1.0)
        early = rr_s < 0.8 * scipy.ndimage.median_filter(rr_s, 9)
        label[early] = "S"
        for first in range(0, len(beats), _BLOCK_BEATS):
            block = slice(first, first + _BLOCK_BEATS)
            shapes = features[block].astype(np.float32)
            usual = np.median(shapes, axis=0)
            scale = np.sqrt((shapes**2).sum(axis=(1, 2)) * (usual**2).sum()) + 1e-9
            label[block][(shapes * usual).sum(axis=(1, 2)) / scale < 0.6] = "V"
        return Labels(label, (label == "V").astype(np.int64))
