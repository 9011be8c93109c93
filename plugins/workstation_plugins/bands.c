#include "kernel.h"

// Outputs are made a group at a time, so that their sums stay in registers.
enum { GROUP = 64, THINNED_GROUP = 8 };

// Where `count` values from `first` on are: in the row, or with its ends held, in `scratch`.
static const float *held(const Rows rows, Int row, Int first, Int count, Floats scratch) {
    if (first >= 0 && first + count <= rows.length) return LINE(rows, row) + first;
    const float *values = LINE(rows, row);
    Int start = clamped(-first, 0, count), stop = clamped(rows.length - first, start, count);
    for (Int i = 0; i < start; i++) scratch.at[i] = values[0];
    for (Int i = start; i < stop; i++) scratch.at[i] = values[first + i];
    for (Int i = stop; i < count; i++) scratch.at[i] = values[rows.length - 1];
    return scratch.at;
}

static void filter_group(const float *values, const Floats taps, float *filtered) {
    Eight sums[GROUP / 8] = {0};
    for (Int early = 0, late = taps.size - 1; early <= late; early++, late--) {
        const Eight *before = (const Eight *)(values + early),
                    *after = (const Eight *)(values + late);
        float tap = early < late ? taps.at[early] : taps.at[early] / 2;
        for (Int n = 0; n < GROUP / 8; n++) sums[n] += tap * (before[n] + after[n]);
    }
    for (Int n = 0; n < GROUP / 8; n++) ((Eight *)filtered)[n] = sums[n];
}

// The taps are symmetric and centred. `scratch` is (taps + GROUP).
KERNEL void filter(const Rows rows, const Floats taps, Floats scratch, Rows filtered) {
    for (Int row = 0; row < rows.count; row++) {
        for (Int n = 0; n < rows.length; n += GROUP) {
            const float *values = held(rows, row, n - taps.size / 2, taps.size + GROUP, scratch);
            float *outputs = LINE(filtered, row) + n, last[GROUP];
            bool is_whole = n + GROUP <= rows.length;
            filter_group(values, taps, is_whole ? outputs : last);
            if (!is_whole) memcpy(outputs, last, (rows.length - n) * sizeof(float));
        }
    }
}

static Four sums_of_pairs(Four a, Four b) {
    return (Four){a[0], a[2], b[0], b[2]} + (Four){a[1], a[3], b[1], b[3]};
}

static void thin_group(const float *values, const Floats taps, Int every, float *thinned) {
    Four sums[THINNED_GROUP] = {0};
    for (Int tap = 0; tap < taps.size; tap += 4) {
        for (Int n = 0; n < THINNED_GROUP; n++) {
            sums[n] += *(const Four *)(taps.at + tap) * *(const Four *)(values + n * every + tap);
        }
    }
    for (Int n = 0; n < THINNED_GROUP; n += 4) {
        *(Four *)(thinned + n) = sums_of_pairs(sums_of_pairs(sums[n], sums[n + 1]),
                                               sums_of_pairs(sums[n + 2], sums[n + 3]));
    }
}

// The taps come in fours, and those of output n begin at the column `first + n * every`. `scratch`
// is (taps + THINNED_GROUP * every).
KERNEL void thin(const Rows rows, const Floats taps, Int first, Int every, Floats scratch,
                 Rows thinned) {
    for (Int row = 0; row < rows.count; row++) {
        for (Int n = 0; n < thinned.length; n += THINNED_GROUP) {
            const float *values = held(rows, row, first + n * every, scratch.size, scratch);
            float *outputs = LINE(thinned, row) + n, last[THINNED_GROUP];
            bool is_whole = n + THINNED_GROUP <= thinned.length;
            thin_group(values, taps, every, is_whole ? outputs : last);
            if (!is_whole) memcpy(outputs, last, (thinned.length - n) * sizeof(float));
        }
    }
}

// Only the outputs whose taps begin at some `firsts`. `scratch` is (taps).
KERNEL void filter_at(const Rows rows, const Floats taps, const Ints firsts, Floats scratch,
                      Rows filtered) {
    for (Int row = 0; row < rows.count; row++) {
        for (Int n = 0; n < firsts.size; n++) {
            const float *values = held(rows, row, firsts.at[n], taps.size, scratch);
            LINE(filtered, row)[n] = dot(taps.at, values, taps.size);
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
