#include "kernel.h"

// qrs_mv: (beats * leads, times); weights: (beats, leads); ratios: (beats)
KERNEL void size_over_slope(const Rows qrs_mv, const Floats weights, Floats ratios) {
    Int leads = weights.shape[1], times = qrs_mv.length;
    for (Int beat = 0; beat < ratios.size; beat++) {
        float size = 1e-9f, slope = 1e-9f;
        for (Int lead = 0; lead < leads; lead++) {
            const float *mv = LINE(qrs_mv, beat * leads + lead);
            // From the first value, so that a large offset does not cost digits.
            float sum = 0, squares = 0, steps = 0;
#pragma omp simd reduction(+ : sum, squares, steps)
            for (Int t = 1; t < times; t++) {
                sum += mv[t] - mv[0];
                squares += (mv[t] - mv[0]) * (mv[t] - mv[0]);
                steps += (mv[t] - mv[t - 1]) * (mv[t] - mv[t - 1]);
            }
            size += *CELL(weights, beat, lead) * (squares - sum * sum / times);
            slope += *CELL(weights, beat, lead) * steps;
        }
        ratios.at[beat] = sqrtf(size / slope);
    }
}
