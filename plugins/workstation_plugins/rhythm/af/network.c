#include "kernel.h"

static float mean_between(const Floats totals, Int start, Int stop) {
    start = clamped(start, 0, totals.size - 1), stop = clamped(stop, 0, totals.size - 1);
    return (totals.at[stop] - totals.at[start]) / (stop - start);
}

// `stretches` is (count, 2): the first and the last beat of each mean, counted from its own beat.
// `means` is (count, patterns, beats). A stretch has fewer beats at the ends. `totals` is scratch
// space of beats + 1.
KERNEL void stretch_means(const Rows patterns, const Ints stretches, Floats totals, Floats means) {
    Int beats = patterns.length;
    for (Int row = 0; row < patterns.count; row++) {
        totals.at[0] = 0;
        for (Int n = 0; n < beats; n++) totals.at[n + 1] = totals.at[n] + LINE(patterns, row)[n];
        for (Int stretch = 0; stretch < stretches.shape[0]; stretch++) {
            Int from = ROW(stretches, stretch)[0], to = ROW(stretches, stretch)[1] + 1;
            Int start = clamped(-from, 0, beats), stop = clamped(beats - to, start, beats);
            float *mean = CELL(means, stretch, row);
            for (Int n = 0; n < start; n++) mean[n] = mean_between(totals, n + from, n + to);
            for (Int n = start; n < stop; n++) {
                mean[n] = (totals.at[n + to] - totals.at[n + from]) / (to - from);
            }
            for (Int n = stop; n < beats; n++) mean[n] = mean_between(totals, n + from, n + to);
        }
    }
}
