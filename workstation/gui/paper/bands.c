#include "kernel.h"

// The rows that one band covers in a column: NaN where it has a gap.
typedef struct {
    float top, bottom;
} Stroke;

// Adds 1 to `steps` in the row where a band begins in each column, and takes 1 off below its end.
static void mark_band(const Doubles x, const float *top_y, const float *bottom_y, Int left, Int top,
                      Bytes steps) {
    const Int height = steps.shape[0] - 1, width = steps.shape[1];
    Stroke before = {NAN, NAN};
    for (Int column = 0, first = 0; column < width; column++) {
        while (first < x.size - 1 && x.at[first] < left + column) first++;
        Stroke own = {top_y[first], bottom_y[first]};
        for (Int n = first + 1; n < x.size && x.at[n] < left + column + 1; n++) {
            if (!isnan(top_y[n])) own.top = lower(own.top, top_y[n]);
            if (!isnan(bottom_y[n])) own.bottom = higher(own.bottom, bottom_y[n]);
        }
        if (!isnan(own.top + own.bottom)) {
            // Each column is long enough to meet its neighbour.
            const Int start = (Int)floorf(lower(before.bottom, own.top)) - top;
            const Int stop = (Int)floorf(higher(before.top, own.bottom)) - top + 1;
            ROW(steps, clamped(start, 0, height))[column]++;
            ROW(steps, clamped(stop, 0, height))[column]--;
        }
        before = own;
    }
}

// Gives each pixel the shade for the number of bands that cover it. Places are in pixels, and the
// picture's corner is at `left`, `top`. `steps` comes as zeros, with a row more than the picture.
// `shades` (256) and `pixels` have four bytes to a colour.
KERNEL void paint_bands(const Doubles x, const Floats top_y, const Floats bottom_y, Int left,
                        Int top, const Bytes shades, Bytes steps, Bytes pixels) {
    for (Int band = 0; band < top_y.shape[0]; band++)
        mark_band(x, ROW(top_y, band), ROW(bottom_y, band), left, top, steps);
    const Int width = steps.shape[1];
    for (Int row = 0; row < pixels.shape[0]; row++) {
        const uint8_t *restrict depth = ROW(steps, row);
        uint8_t *restrict below = ROW(steps, row + 1), *restrict line = ROW(pixels, row);
        for (Int column = 0; column < width; column++) below[column] += depth[column];
        for (Int column = 0; column < width; column++)
            memcpy(line + 4 * column, shades.at + 4 * depth[column], 4);
    }
}
