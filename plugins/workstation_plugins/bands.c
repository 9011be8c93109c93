#include "kernel.h"

// Outputs are made a block at a time, under so many taps at a time, and the sums of a group stay
// in the processor's registers.
enum { BLOCK = 1024, TAPS = 256, GROUP = 64 };
typedef float Eight __attribute__((vector_size(32), aligned(4), may_alias));

// Every `every`-th value of a row from `first` on. The ends are held.
static void take(const float *row, Int length, Int first, Int every, Int count,
                 float *restrict taken) {
    Int start = clamped((every - 1 - first) / every, 0, count);
    Int stop = clamped((length - first + every - 1) / every, start, count);
    for (Int i = 0; i < start; i++) taken[i] = row[0];
    // With the commonest strides spelt out, the compiler moves whole vectors.
    switch (every) {
        case 1:
            for (Int i = start; i < stop; i++) taken[i] = row[first + i];
            break;
        case 2:
            for (Int i = start; i < stop; i++) taken[i] = row[first + i * 2];
            break;
        case 3:
            for (Int i = start; i < stop; i++) taken[i] = row[first + i * 3];
            break;
        default:
            for (Int i = start; i < stop; i++) taken[i] = row[first + i * every];
    }
    for (Int i = stop; i < count; i++) taken[i] = row[length - 1];
}

static void add_group(const float *values, const float *taps, Int every, Int tap_count,
                      float *restrict sums) {
    Eight group[GROUP / 8];
    for (Int i = 0; i < GROUP / 8; i++) group[i] = ((Eight *)sums)[i];
    for (Int tap = 0; tap < tap_count; tap++) {
        const Eight *under = (const Eight *)(values + tap);
        for (Int i = 0; i < GROUP / 8; i++) group[i] += taps[tap * every] * under[i];
    }
    for (Int i = 0; i < GROUP / 8; i++) ((Eight *)sums)[i] = group[i];
}

// Taps that are `every` apart meet values that are `every` apart. So each such phase is a plain
// convolution at the lower rate, and no output is worked out only to be dropped.
static void filter_block(const float *row, Int length, const Floats kernel, Int first, Int every,
                         Int count, float *filtered) {
    float values[BLOCK + TAPS], sums[BLOCK];
    Int rounded = (count + GROUP - 1) / GROUP * GROUP;
    memset(sums, 0, rounded * sizeof(float));
    for (Int phase = 0; phase < every; phase++) {
        for (Int tap = phase; tap < kernel.size; tap += TAPS * every) {
            Int tap_count = least(TAPS, (kernel.size - tap + every - 1) / every);
            take(row, length, first + tap, every, rounded + tap_count - 1, values);
            for (Int i = 0; i < rounded; i += GROUP) {
                add_group(values + i, kernel.at + tap, every, tap_count, sums + i);
            }
        }
    }
    memcpy(filtered, sums, count * sizeof(float));
}

// `rows` is (rows, length), and `filtered` is (rows, count). The first tap of the first output lies
// on the column `first`.
KERNEL void filter(const Floats rows, const Floats kernel, Int first, Int every, Floats filtered) {
    Int length = rows.shape[1], count = filtered.shape[1];
    for (Int row = 0; row < rows.shape[0]; row++) {
        for (Int done = 0; done < count; done += BLOCK) {
            filter_block(ROW(rows, row), length, kernel, first + done * every, every,
                         least(BLOCK, count - done), ROW(filtered, row) + done);
        }
    }
}

// `rows` is (rows, length), with columns at the samples `first + step * n`. `found` is (rows,
// samples).
KERNEL void interpolate(const Floats rows, Int first, Int step, const Doubles samples,
                        Floats found) {
    Int last = rows.shape[1] - 1;
    for (Int i = 0; i < samples.size; i++) {
        double column = (samples.at[i] - first) / step;
        column = column < 0 ? 0 : column > last ? last : column;
        Int left = column > 0 ? (Int)column : 0, right = least(left + 1, last);
        float share = column - left;
        for (Int row = 0; row < rows.shape[0]; row++) {
            const float *values = ROW(rows, row);
            ROW(found, row)[i] = values[left] + (values[right] - values[left]) * share;
        }
    }
}
