#include "kernel.h"

// A picture of four bytes to a pixel, the part of it that may be drawn on, and the colour.
typedef struct {
    uint32_t *pixels;
    Int width, left, top, right, bottom;
    uint32_t colour;
    float opacity;
} Brush;

// Two of a pixel's channels are mixed at a time.
static inline void mix(const Brush *brush, Int column, Int row, float cover) {
    if (column < brush->left || column >= brush->right || row < brush->top || row >= brush->bottom)
        return;
    uint32_t *pixel = brush->pixels + row * brush->width + column;
    const uint32_t mask = 0x00FF00FF, new = (uint32_t)(cover * brush->opacity * 256 + 0.5f);
    const uint32_t even = (brush->colour & mask) * new + (*pixel & mask) * (256 - new);
    const uint32_t odd = (brush->colour >> 8 & mask) * new + (*pixel >> 8 & mask) * (256 - new);
    *pixel = (even >> 8 & mask) | (odd & ~mask);
}

// Wu's line: each step along it is shared between the two pixels that it passes between.
static inline void draw_segment(const Brush *brush, double along, double across, double end_along,
                                double end_across, bool is_steep) {
    const double slope = (end_across - across) / (end_along - along);
    const double low = is_steep ? brush->top : brush->left;
    const double high = is_steep ? brush->bottom : brush->right;
    double from = along < end_along ? along : end_along, to = along < end_along ? end_along : along;
    from = from > low ? from : low;
    to = to < high ? to : high;
    while (from < to) {
        const Int step = (Int)from;
        const double next = step + 1 < to ? step + 1 : to;
        // A pixel ahead, so that a place just outside the picture is rounded down as well.
        const double ahead = across + slope * ((from + next) / 2 - along) + 0.5;
        if (ahead >= 0 && ahead < INT32_MAX) {
            const Int second = (Int)ahead;
            const float length = next - from, share = ahead - second;
            mix(brush, is_steep ? second - 1 : step, is_steep ? step : second - 1,
                length * (1 - share));
            mix(brush, is_steep ? second : step, is_steep ? step : second, length * share);
        }
        from = next;
    }
}

// A smooth line, one pixel wide, that breaks at NaN. `picture` is (rows, columns, 4), and `clip`
// the left, top, right and bottom of what may be drawn on.
KERNEL void draw_line(const Doubles x, const Doubles y, double scale, double shift_x,
                      double shift_y, Int argb, const Ints clip, Bytes picture) {
    const Int height = picture.shape[0], width = picture.shape[1];
    const Brush brush = {
        .pixels = (uint32_t *)picture.at,
        .width = width,
        .left = most(clip.at[0], 0),
        .top = most(clip.at[1], 0),
        .right = least(clip.at[2], width),
        .bottom = least(clip.at[3], height),
        .colour = (uint32_t)argb | 0xFF000000,
        .opacity = (argb >> 24 & 0xFF) / 255.0f,
    };
    for (Int n = 1; n < least(x.size, y.size); n++) {
        const double x0 = x.at[n - 1] * scale + shift_x, y0 = y.at[n - 1] * scale + shift_y;
        const double x1 = x.at[n] * scale + shift_x, y1 = y.at[n] * scale + shift_y;
        if (!isfinite(x0 + y0 + x1 + y1)) continue;
        if (fabs(y1 - y0) > fabs(x1 - x0))
            draw_segment(&brush, y0, x0, y1, x1, true);
        else if (x1 != x0)
            draw_segment(&brush, x0, y0, x1, y1, false);
    }
}
