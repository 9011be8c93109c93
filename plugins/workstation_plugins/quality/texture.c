#include "sorting.h"

// `waves` is (blocks, size), with a size up to LONGEST_COLUMN. `measures` is (4, blocks): the
// mean step in the calmer half of a block, its median step, its largest step, and its mean square.
KERNEL void measure_blocks(const Floats waves, Floats measures) {
    Int blocks = waves.shape[0], size = waves.shape[1], count = size - 1, half = count / 2;
    _Alignas(64) Lanes steps[LONGEST_COLUMN];
    for (Int first = 0; first < blocks; first += LANES) {
        Lanes calm = {0}, energy = {0};
        for (Int i = 0; i < LANES; i++) {
            const float *wave = ROW(waves, least(first + i, blocks - 1));
            for (Int n = 0; n < size; n++) steps[n][i] = wave[n];
        }
        for (Int n = 0; n < size; n++) {
            for (Int i = 0; i < LANES; i++) energy[i] += steps[n][i] * steps[n][i];
        }
        for (Int n = 0; n < count; n++) {
            for (Int i = 0; i < LANES; i++) steps[n][i] = fabsf(steps[n + 1][i] - steps[n][i]);
        }
        sort_columns(steps, count);
        for (Int n = 0; n < half; n++) {
            for (Int i = 0; i < LANES; i++) calm[i] += steps[n][i];
        }
        for (Int i = 0; i < least(LANES, blocks - first); i++) {
            ROW(measures, 0)[first + i] = calm[i] / half;
            ROW(measures, 1)[first + i] = steps[half][i];
            ROW(measures, 2)[first + i] = steps[most(count - 1, 0)][i];
            ROW(measures, 3)[first + i] = energy[i] / size;
        }
    }
}

// The least squared distance from `own` to a stretch that starts at one of `count` places.
static float least_distance(const float *own, Int size, const float *places, Int count) {
    float nearest = INFINITY;
    for (Int first = 0; first < count; first += LANES) {
        Lanes sums = {0};
        for (Int n = 0; n < size; n++) {
#pragma omp simd
            for (Int i = 0; i < LANES; i++) {
                float apart = own[n] - places[first + n + i];
                sums[i] += apart * apart;
            }
        }
        for (Int i = 0; i < least(LANES, count - first); i++) nearest = lower(nearest, sums[i]);
    }
    return nearest;
}

// `wanted` and `distances` are (leads, blocks). Each row of `waves` has `farthest` zeros before its
// first block, and LANES more than that after its last.
KERNEL void least_distances(const Rows waves, const Bools wanted, Int size, Int nearest,
                            Int farthest, Floats distances) {
    Int lags = farthest - nearest + 1;
    for (Int lead = 0; lead < waves.count; lead++) {
        for (Int block = 0; block < wanted.shape[1]; block++) {
            if (!ROW(wanted, lead)[block]) continue;
            const float *own = LINE(waves, lead) + farthest + block * size;
            float before = least_distance(own, size, own - farthest, lags);
            float after = least_distance(own, size, own + nearest, lags);
            ROW(distances, lead)[block] = lower(before, after);
        }
    }
}
