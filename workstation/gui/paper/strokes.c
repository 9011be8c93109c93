#include "kernel.h"

// One direction in a picture: the part that may be drawn on, and how far apart its pixels lie.
typedef struct {
    Int first, stop, stride;
} Direction;

typedef struct {
    uint32_t *pixels;
    uint32_t colour;
    float opacity;
} Brush;

// `cover` runs to 256. With each channel in 16 bits of its own, all four are mixed at once.
static inline void mix(uint32_t *pixel, uint32_t colour, uint64_t cover) {
    const uint64_t mask = 0x00FF00FF00FF00FF;
    const uint64_t new = ((uint64_t)colour << 24 | colour) & mask;
    const uint64_t old = ((uint64_t)*pixel << 24 | *pixel) & mask;
    const uint64_t mixed = (new * cover + old * (256 - cover)) >> 8 & mask;
    *pixel = (uint32_t)(mixed >> 24 | mixed);
}

// Wu's line: each step along it is shared between the two pixels that it passes between. It passes
// through `at_along`, `at_across`, and runs from there to `end`.
static inline void draw_segment(Brush brush, Direction along, Direction across, double at_along,
                                double at_across, double end, double slope) {
    double from = at_along < end ? at_along : end, to = at_along < end ? end : at_along;
    from = from > along.first ? from : along.first;
    to = to < along.stop ? to : along.stop;
    if (!(from < to)) return;
    for (Int step = (Int)from; step < to; step++) {
        const double begin = step > from ? step : from, next = step + 1 < to ? step + 1 : to;
        // A pixel ahead, so that a place just outside the picture is rounded down as well.
        const double ahead = at_across + slope * ((begin + next) / 2 - at_along) + 0.5;
        if (!(ahead >= across.first && ahead < across.stop + 1)) continue;
        const Int second = (Int)ahead, place = step * along.stride + second * across.stride;
        const double cover = (next - begin) * brush.opacity * 256, share = ahead - second;
        if (second > across.first)
            mix(brush.pixels + place - across.stride, brush.colour,
                (Int)(cover * (1 - share) + 0.5));
        if (second < across.stop)
            mix(brush.pixels + place, brush.colour, (Int)(cover * share + 0.5));
    }
}

// A smooth line, one pixel wide, that breaks at NaN. `picture` is (rows, columns, 4), and `clip`
// the left, top, right and bottom of what may be drawn on.
KERNEL void draw_line(const Doubles x, const Doubles y, double scale, double shift_x,
                      double shift_y, Int argb, const Ints clip, Bytes picture) {
    const Int height = picture.shape[0], width = picture.shape[1];
    const Direction sideways = {most(clip.at[0], 0), least(clip.at[2], width), 1};
    const Direction down = {most(clip.at[1], 0), least(clip.at[3], height), width};
    const Brush brush = {(uint32_t *)picture.at, (uint32_t)argb | 0xFF000000,
                         (argb >> 24 & 0xFF) / 255.0f};
    for (Int n = 1; n < least(x.size, y.size); n++) {
        const double x0 = x.at[n - 1] * scale + shift_x, y0 = y.at[n - 1] * scale + shift_y;
        const double x1 = x.at[n] * scale + shift_x, y1 = y.at[n] * scale + shift_y;
        if (!isfinite(x0 + y0 + x1 + y1)) continue;
        if (fabs(y1 - y0) > fabs(x1 - x0))
            draw_segment(brush, down, sideways, y0, x0, y1, (x1 - x0) / (y1 - y0));
        else if (x1 != x0)
            draw_segment(brush, sideways, down, x0, y0, x1, (y1 - y0) / (x1 - x0));
    }
}
