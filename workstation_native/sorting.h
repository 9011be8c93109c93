// Sorting and ranking. Short columns are sorted side by side, a few vector instructions an
// exchange.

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

// Of the first `lanes` columns, without their NaN, and NaN where that leaves none. It sorts them.
static inline void known_medians_of(Lanes *rows, Int count, Int lanes, float *medians) {
    int known[LANES] = {0};
    for (Int n = 0; n < count; n++) {
#pragma omp simd
        for (Int i = 0; i < LANES; i++) {
            known[i] += !isnan(rows[n][i]);
            rows[n][i] = lower(rows[n][i], INFINITY);  // This sorts NaN last.
        }
    }
    sort_columns(rows, count);
    for (Int i = 0; i < least(lanes, LANES); i++) {
        unsigned n = known[i];
        medians[i] = n ? (rows[(n - 1) / 2][i] + rows[n / 2][i]) / 2 : NAN;
    }
}

// The value that sorting would put at `rank`, by Hoare's selection. It reorders the values, and
// leaves none that is higher before that place.
static inline float ranked(float *values, Int count, Int rank) {
    for (Int first = 0, last = count - 1; first < last;) {
        float pivot = values[rank];
        Int low = first, high = last;
        while (low <= high) {
            while (values[low] < pivot) low++;
            while (pivot < values[high]) high--;
            if (low > high) break;
            float moved = values[low];
            values[low++] = values[high];
            values[high--] = moved;
        }
        if (high < rank) first = low;
        if (rank < low) last = high;
    }
    return values[rank];
}

// It reorders the values. NaN if there is none.
static inline float median_of(float *values, Int count) {
    if (count < 1) return NAN;
    return (ranked(values, count, count / 2) + ranked(values, count, (count - 1) / 2)) / 2;
}
