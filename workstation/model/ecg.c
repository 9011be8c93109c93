#include "kernel.h"

// `mv` is (leads, samples), and `windows` is (leads, firsts, width).
KERNEL void windows(const Rows mv, const Ints firsts, Floats windows) {
    for (Int lead = 0; lead < mv.count; lead++) {
        for (Int n = 0; n < firsts.size; n++) {
            cut_window(LINE(mv, lead), mv.length, firsts.at[n], 1, windows.shape[2],
                       CELL(windows, lead, n));
        }
    }
}

enum { FETCHED_AHEAD = 8, FETCHED_REACH = 12 };

// Beats lie far apart, so each would otherwise wait for memory.
static void fetch_level(const float *mv, Int length, const Ints sample, const double *offset,
                        Int beat) {
    if (beat >= sample.size || !(fabs(offset[beat]) < length)) return;
    fetch(mv, length, sample.at[beat] + (Int)offset[beat] - FETCHED_REACH, 3 * FETCHED_REACH);
}

// `mv` is (leads, samples), and `sample` is (beats). `offset` and `level_uv` are (leads, beats).
// The offset and the width are in samples, each of which covers half a step to either side.
KERNEL void levels(const Rows mv, const Ints sample, const Doubles offset, double width,
                   Doubles level_uv) {
    for (Int lead = 0; lead < mv.count; lead++) {
        for (Int beat = 0; beat < sample.size; beat++) {
            fetch_level(LINE(mv, lead), mv.length, sample, ROW(offset, lead), beat + FETCHED_AHEAD);
            double left = ROW(offset, lead)[beat] + 0.5 - width / 2, sum = NAN;
            if (sample.at[beat] + left >= 0 && sample.at[beat] + left + width <= mv.length) {
                // Counted from the beat, the shares are the same wherever the piece is cut.
                double whole = floor(left), part = left - whole;
                Int first = clamped(sample.at[beat] + (Int)whole, 0, mv.length - 1);
                Int count = least((Int)ceil(part + width), mv.length - first);
                const float *own = LINE(mv, lead) + first;
                sum = -part * own[0] - (count - part - width) * own[count - 1];
                for (Int i = 0; i < count; i++) sum += own[i];
            }
            ROW(level_uv, lead)[beat] = 1000 / width * sum;
        }
    }
}
