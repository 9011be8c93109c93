// Sorting many short columns side by side, so that each exchange is a few vector instructions.

#pragma once

#include "kernel.h"

enum { LANES = 32, LONGEST_COLUMN = 128 };
typedef float Lanes[LANES];

static inline void exchange_lanes(float *restrict low, float *restrict high) {
#pragma omp simd
    for (Int i = 0; i < LANES; i++) {
        float a = low[i], b = high[i];
        low[i] = lower(a, b);
        high[i] = higher(a, b);
    }
}

// Batcher's odd-even merge sort, whose exchanges do not depend on the values.
static inline void sort_columns(Lanes *rows, Int count) {
    for (Int size = 1; size < count; size *= 2) {
        for (Int apart = size; apart > 0; apart /= 2) {
            for (Int first = apart & (size - 1); first + apart < count; first += 2 * apart) {
                bool is_one_merge = (first ^ (first + apart)) < 2 * size;
                Int stop = is_one_merge ? least(first + apart, count - apart) : first;
                for (Int n = first; n < stop; n++) exchange_lanes(rows[n], rows[n + apart]);
            }
        }
    }
}
