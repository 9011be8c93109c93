#include "sorting.h"

// Twice the reach is less than LONGEST_COLUMN.
KERNEL void running_median(const Rows rows, Int reach, Rows medians) {
    _Alignas(64) Lanes near[LONGEST_COLUMN];
    float padded[LANES + LONGEST_COLUMN];
    for (Int row = 0; row < rows.count; row++) {
        for (Int first = 0; first < rows.length; first += LANES) {
            for (Int i = 0, at = first - reach; i < LANES + 2 * reach; i++, at++) {
                padded[i] = at >= 0 && at < rows.length ? LINE(rows, row)[at] : NAN;
            }
            for (Int n = 0; n <= 2 * reach; n++) memcpy(near[n], padded + n, sizeof(Lanes));
            known_medians_of(near, 2 * reach + 1, rows.length - first, LINE(medians, row) + first);
        }
    }
}

static Int mirrored(Int i, Int length) {
    while (i < 0 || i >= length) i = i < 0 ? -1 - i : 2 * length - 1 - i;
    return i;
}

// Each sum is made afresh, so that one outsize value does not spoil the rest of its row.
KERNEL void running_mean(const Rows rows, Int reach, Rows means) {
    for (Int row = 0; row < rows.count; row++) {
        const float *values = LINE(rows, row);
        float *sums = LINE(means, row);
        Int start = least(reach, rows.length), stop = most(rows.length - reach, start);
        memset(sums, 0, rows.length * sizeof(float));
        for (Int shift = -reach; shift <= reach; shift++) {
            for (Int i = 0; i < start; i++) sums[i] += values[mirrored(i + shift, rows.length)];
            for (Int i = start; i < stop; i++) sums[i] += values[i + shift];
            for (Int i = stop; i < rows.length; i++) {
                sums[i] += values[mirrored(i + shift, rows.length)];
            }
        }
        for (Int i = 0; i < rows.length; i++) sums[i] /= 2 * reach + 1;
    }
}

// The rows of `padded` are longer by twice the reach, and the maxima are left at their start.
KERNEL void running_maximum(const Rows rows, Int reach, Rows padded) {
    for (Int row = 0; row < rows.count; row++) {
        float *highest = LINE(padded, row);
        for (Int i = 0; i < reach; i++) highest[i] = highest[padded.length - 1 - i] = -INFINITY;
        memcpy(highest + reach, LINE(rows, row), rows.length * sizeof(float));
        // Each pass doubles the width that a value stands for.
        for (Int width = 1, step; (step = least(width, 2 * reach + 1 - width)); width += step) {
#pragma omp simd
            for (Int i = 0; i < padded.length - step; i++) {
                highest[i] = higher(highest[i], highest[i + step]);
            }
        }
    }
}

// Both masks are rows of the same length, end to end.
KERNEL void widen(const Bools mask, Int length, Int reach, Bools wide) {
    for (Int first = 0; first < mask.size; first += length) {
        Int until = -1;
        for (Int i = -reach; i < length; i++) {
            if (i + reach < length && mask.at[first + i + reach]) until = i + 2 * reach;
            if (i >= 0) wide.at[first + i] = i <= until;
        }
    }
}
