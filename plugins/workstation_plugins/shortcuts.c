#include "kernel.h"

KERNEL void middle_of_three(const Rows rows, Int apart, Rows middles) {
    Int length = rows.length;
    Int start = clamped(apart, 0, length), stop = clamped(length - apart, start, length);
    for (Int row = 0; row < rows.count; row++) {
        const float *values = LINE(rows, row);
        float *middle = LINE(middles, row);
        for (Int i = 0; i < start; i++) middle[i] = values[i];
        for (Int i = start; i < stop; i++) {
            middle[i] = middle_of(values[i - start], values[i], values[i + start]);
        }
        for (Int i = stop; i < length; i++) middle[i] = values[i];
    }
}

// `windows` is (rows, firsts, width).
KERNEL void cut_out(const Rows rows, const Ints firsts, Int stride, Floats windows) {
    enum { AHEAD = 4 };
    Int width = windows.shape[2];
    for (Int row = 0; row < rows.count; row++) {
        const float *values = LINE(rows, row);
        for (Int n = 0; n < firsts.size; n++) {
            Int coming = clamped(firsts.at[least(n + AHEAD, firsts.size - 1)], 0, rows.length);
            fetch(values, rows.length, coming, width * stride);
            cut_window(values, rows.length, firsts.at[n], stride, width, CELL(windows, row, n));
        }
    }
}
