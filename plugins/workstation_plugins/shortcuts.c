#include "kernel.h"

KERNEL void middle_of_three(const Rows rows, Int apart, Rows middles) {
    Int length = rows.length;
    Int start = clamped(apart, 0, length), stop = clamped(length - apart, start, length);
    for (Int row = 0; row < rows.count; row++) {
        const float *values = LINE(rows, row);
        float *middle = LINE(middles, row);
        for (Int i = 0; i < start; i++) middle[i] = values[i];
        for (Int i = start; i < stop; i++) {
            float before = values[i - start], after = values[i + start];
            middle[i] = lower(higher(before, after), higher(lower(before, after), values[i]));
        }
        for (Int i = stop; i < length; i++) middle[i] = values[i];
    }
}

// `windows` is (rows, firsts, width).
KERNEL void cut_out(const Rows rows, const Ints firsts, Int stride, Floats windows) {
    Int last = rows.length - 1, width = windows.shape[2], span = (width - 1) * stride;
    for (Int row = 0; row < rows.count; row++) {
        const float *values = LINE(rows, row);
        for (Int n = 0; n < firsts.size; n++) {
            float *window = CELL(windows, row, n);
            Int first = clamped(firsts.at[n], -span, last);
            bool is_inside = first >= 0 && first + span <= last;
            if (is_inside && stride == 1) {
                memcpy(window, values + first, width * sizeof(float));
            } else if (is_inside) {
                for (Int i = 0; i < width; i++) window[i] = values[first + i * stride];
            } else {
                for (Int i = 0; i < width; i++) {
                    window[i] = values[clamped(first + i * stride, 0, last)];
                }
            }
        }
    }
}
