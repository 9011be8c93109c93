#include "kernel.h"

enum { LANES = 8 };

// The least of some values times `sign`, passing over NaN. It is NaN if they all are.
static float extreme(const float *values, Int count, float sign) {
    float lowest = INFINITY;
    Int done = 0;
    if (count >= 2 * LANES) {
        float lanes[LANES];
        for (Int n = 0; n < LANES; n++) lanes[n] = INFINITY;
        for (; done + LANES <= count; done += LANES) {
#pragma omp simd
            for (Int n = 0; n < LANES; n++) lanes[n] = lower(sign * values[done + n], lanes[n]);
        }
        for (Int n = 0; n < LANES; n++) lowest = lower(lanes[n], lowest);
    }
    for (; done < count; done++) lowest = lower(sign * values[done], lowest);
    return lowest == INFINITY ? NAN : sign * lowest;
}

// (2, leads, bins): the minimum of each `factor` lows, and the maximum of each `factor` highs.
KERNEL void binned(const Rows lows, const Rows highs, Int factor, Floats bins) {
    for (Int lead = 0; lead < lows.count; lead++)
        for (Int bin = 0, first = 0; first < lows.length; bin++, first += factor) {
            Int count = least(factor, lows.length - first);
            CELL(bins, 0, lead)[bin] = extreme(LINE(lows, lead) + first, count, 1);
            CELL(bins, 1, lead)[bin] = extreme(LINE(highs, lead) + first, count, -1);
        }
}
