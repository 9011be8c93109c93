#include "kernel.h"

// `mv` is (rows, times), and the others are (rows). `peak` is the place of the turning point
// between `first` and `last` that stands out most from the line between them, by `height_mv`.
KERNEL void peaks(const Floats mv, const Ints first, const Ints last, Ints peak, Floats height_mv) {
    for (Int row = 0; row < peak.size; row++) {
        const float *own = ROW(mv, row);
        Int start = clamped(first.at[row], 0, mv.shape[1] - 1);
        Int end = clamped(last.at[row], 0, mv.shape[1] - 1);
        float slope = (own[end] - own[start]) / most(end - start, 1);
        peak.at[row] = height_mv.at[row] = 0;
        for (Int i = start + 1; i < end; i++) {
            float rise = own[i] - own[i - 1], fall = own[i] - own[i + 1];
            if (rise * fall < 0) continue;
            // 1 at a top, -1 at a trough, and half that at the edge of a flat one.
            float turn = ((rise > 0) - (rise < 0) + (fall > 0) - (fall < 0)) / 2.0f;
            float height = turn * (own[i] - own[start] - slope * (i - start));
            if (height > height_mv.at[row]) {
                peak.at[row] = i;
                height_mv.at[row] = height;
            }
        }
    }
}
