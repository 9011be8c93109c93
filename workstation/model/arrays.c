#include "kernel.h"

// Short columns are sorted side by side, so that each exchange is a few vector instructions.
enum { LANES = 32, LONGEST = 128 };
typedef float Lanes[LANES];

static void exchange(float *restrict low, float *restrict high) {
#pragma omp simd
    for (Int i = 0; i < LANES; i++) {
        float a = low[i], b = high[i];
        low[i] = lower(a, b);
        high[i] = higher(a, b);
    }
}

// Batcher's odd-even merge sort, whose exchanges do not depend on the values.
static void sort(Lanes *rows, Int count) {
    for (Int size = 1; size < count; size *= 2) {
        for (Int apart = size; apart > 0; apart /= 2) {
            for (Int first = apart & (size - 1); first + apart < count; first += 2 * apart) {
                bool is_one_merge = (first ^ (first + apart)) < 2 * size;
                Int stop = is_one_merge ? least(first + apart, count - apart) : first;
                for (Int low = first; low < stop; low++) exchange(rows[low], rows[low + apart]);
            }
        }
    }
}

// Copies the columns from `first` on. Lanes beyond the last column repeat it.
static void load(const Floats values, Int first, Lanes *restrict rows) {
    Int count = values.shape[1], inner = values.shape[2], columns = values.shape[0] * inner;
    Int outer = first / inner, place = first % inner;
    if (place + LANES <= inner) {
        for (Int n = 0; n < count; n++)
            memcpy(rows[n], CELL(values, outer, n) + place, sizeof(Lanes));
        return;
    }
    for (Int i = 0; i < LANES; i++) {
        for (Int n = 0; n < count; n++) rows[n][i] = CELL(values, outer, n)[place];
        if (first + i + 1 < columns && ++place == inner) outer++, place = 0;
    }
}

// `values` is (outer, count, inner), with a count from 1 to LONGEST. `medians` is (outer, inner).
KERNEL void known_medians(const Floats values, Floats medians) {
    Int count = values.shape[1];
    _Alignas(64) Lanes rows[LONGEST];
    for (Int first = 0; first < medians.size; first += LANES) {
        load(values, first, rows);
        int known[LANES] = {0};
        for (Int n = 0; n < count; n++) {
#pragma omp simd
            for (Int i = 0; i < LANES; i++) {
                known[i] += !isnan(rows[n][i]);
                rows[n][i] = lower(rows[n][i], INFINITY);  // This sorts NaN last.
            }
        }
        sort(rows, count);
        for (Int i = 0; i < least(LANES, medians.size - first); i++) {
            unsigned n = known[i];
            medians.at[first + i] = n ? (rows[(n - 1) / 2][i] + rows[n / 2][i]) / 2 : NAN;
        }
    }
}
