#include "kernel.h"

// Counts up to 255 the beats of each label on each pixel, in `hits` (labels, rows, columns).
// A beat lies at `x * scale + shift`, and likewise for y, but no nearer the edge than `margin`.
KERNEL void count_hits(const Floats x, double x_scale, double x_shift, const Floats y,
                       double y_scale, double y_shift, const Bytes label, const Bools shown,
                       Int margin, Bytes hits) {
    const float bottom = hits.shape[1] - margin, right = hits.shape[2] - margin;
    for (Int beat = 0; beat < shown.size; beat++) {
        if (!shown.at[beat] || isnan(x.at[beat] + y.at[beat])) continue;
        const Int column = (Int)lower(higher(x.at[beat] * x_scale + x_shift, margin), right);
        const Int row = (Int)lower(higher(y.at[beat] * y_scale + y_shift, margin), bottom);
        uint8_t *count = CELL(hits, least(label.at[beat], hits.shape[0] - 1), row) + column;
        *count += *count < 255;
    }
}
