#include "exponentials.h"

// Zero where there is nothing to compare.
static float size_of(float difference, float jitter) {
    return difference < INFINITY ? logarithm(difference / jitter + 1) - 1.5f : 0;
}

// `padded` is the logarithm of each interval, with `lags` + 1 NaN before and after. `features` is
// (6, beats): the change from the last interval, its size, the size of that from the one before,
// the distance to the closest interval and to the closest pair, and the share that recur.
KERNEL void compare_intervals(const Floats padded, Int lags, float jitter, Rows features) {
    const float *rr = padded.at + lags + 1;
    float *closest = LINE(features, 3), *closest_pair = LINE(features, 4);
    float *recurrences = LINE(features, 5);
    for (Int n = 0; n < features.length; n++) {
        closest[n] = closest_pair[n] = INFINITY, recurrences[n] = 0;
    }
    // Ectopy disturbs a sinus rhythm, but its intervals and their pairs recur. In AF they do not.
    for (Int lag = -lags; lag <= lags; lag++) {
        if (!lag) continue;
#pragma omp simd
        for (Int n = 0; n < features.length; n++) {
            float apart = fabsf(rr[n] - rr[n - lag]);
            closest[n] = lower(apart, closest[n]);
            closest_pair[n] = lower(apart + fabsf(rr[n - 1] - rr[n - lag - 1]), closest_pair[n]);
            recurrences[n] += apart < 2 * jitter ? 1.0f : 0;
        }
    }
#pragma omp simd
    for (Int n = 0; n < features.length; n++) {
        float change = rr[n] - rr[n - 1];
        LINE(features, 0)[n] = isnan(change) ? 0 : arcsinh(change / jitter) / 3;
        LINE(features, 1)[n] = size_of(fabsf(change), jitter);
        LINE(features, 2)[n] = size_of(fabsf(rr[n] - rr[n - 2]), jitter);
        closest[n] = size_of(closest[n], jitter);
        closest_pair[n] = size_of(closest_pair[n], jitter);
        recurrences[n] *= 2.0f / lags;
    }
}
