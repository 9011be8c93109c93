#include "kernel.h"

typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
enum { GROUP = 8 };

static Four held_four(const float *row, Int length, Int first) {
    if (first >= 0 && first + 4 <= length) return *(const Four *)(row + first);
    Four four = {0};
    for (int i = 0; i < 4; i++) four[i] = row[clamped(first + i, 0, length - 1)];
    return four;
}

static Four sums_of_pairs(Four a, Four b) {
    return (Four){a[0], a[2], b[0], b[2]} + (Four){a[1], a[3], b[1], b[3]};
}

// A group of outputs at once, so that their sums stay in registers and share each load of the taps.
static inline __attribute__((always_inline)) void filter_group(const float *row, Int length,
                                                               const Floats taps, Int first,
                                                               Int every, bool is_inside,
                                                               float *filtered) {
    Four sums[GROUP] = {0};
    for (Int tap = 0; tap < taps.size; tap += 4) {
        Four weights = *(const Four *)(taps.at + tap);
        for (Int n = 0; n < GROUP; n++) {
            Int at = first + n * every + tap;
            sums[n] +=
                weights * (is_inside ? *(const Four *)(row + at) : held_four(row, length, at));
        }
    }
    for (Int n = 0; n < GROUP; n += 4) {
        *(Four *)(filtered + n) = sums_of_pairs(sums_of_pairs(sums[n], sums[n + 1]),
                                                sums_of_pairs(sums[n + 2], sums[n + 3]));
    }
}

// The taps come in fours. Those of output n begin at the column `first + n * every`, and the ends
// of the rows are held.
KERNEL void filter(const Rows rows, const Floats taps, Int first, Int every, Rows filtered) {
    Int span = (GROUP - 1) * every + taps.size;
    for (Int row = 0; row < rows.count; row++) {
        const float *values = LINE(rows, row);
        for (Int n = 0; n < filtered.length; n += GROUP) {
            Int at = first + n * every, count = least(GROUP, filtered.length - n);
            float *outputs = LINE(filtered, row) + n, group[GROUP];
            if (at >= 0 && at + span <= rows.length && count == GROUP) {
                filter_group(values, rows.length, taps, at, every, true, outputs);
            } else {
                filter_group(values, rows.length, taps, at, every, false, group);
                memcpy(outputs, group, count * sizeof(float));
            }
        }
    }
}

// The same for any taps, and only for those that begin at some `firsts`.
KERNEL void filter_at(const Rows rows, const Floats taps, const Ints firsts, Rows filtered) {
    for (Int row = 0; row < rows.count; row++) {
        const float *values = LINE(rows, row);
        for (Int n = 0; n < firsts.size; n++) {
            Int first = firsts.at[n];
            float sum = 0;
            if (first >= 0 && first + taps.size <= rows.length) {
                sum = dot(taps.at, values + first, taps.size);
            } else {
                for (Int i = 0; i < taps.size; i++) {
                    sum += taps.at[i] * values[clamped(first + i, 0, rows.length - 1)];
                }
            }
            LINE(filtered, row)[n] = sum;
        }
    }
}

// Block n begins at the column `first + n * size`, and each holds at least one column.
KERNEL void block_maxima(const Rows rows, Int first, Int size, Rows maxima) {
    for (Int row = 0; row < rows.count; row++) {
        const float *values = LINE(rows, row);
        for (Int n = 0; n < maxima.length; n++) {
            Int start = most(first + n * size, 0);
            Int stop = least(first + (n + 1) * size, rows.length);
            float highest = -INFINITY;
            for (Int i = start; i < stop; i++) highest = higher(highest, values[i]);
            LINE(maxima, row)[n] = highest;
        }
    }
}

// The columns of `rows` are at the samples `first + step * n`. `found` is (rows, samples).
KERNEL void interpolate(const Rows rows, Int first, Int step, const Doubles samples, Rows found) {
    Int last = rows.length - 1;
    for (Int i = 0; i < samples.size; i++) {
        double column = (samples.at[i] - first) / step;
        column = column < 0 ? 0 : column > last ? last : column;
        Int left = column > 0 ? (Int)column : 0, right = least(left + 1, last);
        float share = column - left;
        for (Int row = 0; row < rows.count; row++) {
            const float *values = LINE(rows, row);
            LINE(found, row)[i] = values[left] + (values[right] - values[left]) * share;
        }
    }
}

// Value n of each row fills `every` columns from `first + n * every`, and the last fills the rest.
// The rows of `spread` have three columns to spare.
KERNEL void spread(const Rows rows, Int first, Int every, Rows spread) {
    Int length = spread.length - 3;
    for (Int row = 0; row < rows.count; row++) {
        float *filled = LINE(spread, row);
        for (Int n = 0, start = 0; n < rows.length; n++) {
            Int stop = n + 1 < rows.length ? clamped(first + (n + 1) * every, 0, length) : length;
            float value = LINE(rows, row)[n];
            Four values = {value, value, value, value};
            for (Int i = start; i < stop; i += 4) *(Four *)(filled + i) = values;
            start = stop;
        }
    }
}
