#include "kernel.h"

// The curve between two points, in powers of the distance from the first.
typedef struct {
    double level, slope, square, cube;
} Cubic;

static Cubic cubic_from(const double *x, const double *y, const double *slopes, Int first) {
    double width = x[first + 1] - x[first], mean_slope = (y[first + 1] - y[first]) / width;
    double cube = (slopes[first] + slopes[first + 1] - 2 * mean_slope) / (width * width);
    double square = (mean_slope - slopes[first]) / width - cube * width;
    return (Cubic){y[first], slopes[first], square, cube};
}

// `x` and `scratch` are (points), and `y` and `slopes` are (rows, points). Each slope depends on
// its two neighbours, so one pass forwards and one back solve for all (Thomas's algorithm).
KERNEL void natural_slopes(const Doubles x, const Doubles y, Doubles scratch, Doubles slopes) {
    for (Int row = 0; row < y.size; row += x.size) {
        double *slope = slopes.at + row, *coupling = scratch.at;
        double nearness_before = 0, pull_before = 0;
        for (Int i = 0; i < x.size; i++) {
            Int next = least(i + 1, x.size - 1);
            double nearness = next > i ? 1 / (x.at[next] - x.at[i]) : 0;
            double pull = 3 * (y.at[row + next] - y.at[row + i]) * nearness * nearness;
            double own = 2 * (nearness_before + nearness);
            slope[i] = pull_before + pull;
            if (i > 0) {
                own -= nearness_before * coupling[i - 1];
                slope[i] -= nearness_before * slope[i - 1];
            }
            slope[i] /= own;
            coupling[i] = nearness / own;
            nearness_before = nearness;
            pull_before = pull;
        }
        for (Int i = x.size - 2; i >= 0; i--) slope[i] -= coupling[i] * slope[i + 1];
    }
}

// `y` and `slopes` are (rows, points), of two points or more. `span` is the point before each of
// `wanted`, and `values` is (rows, wanted).
KERNEL void through(const Doubles x, const Doubles y, const Doubles slopes, const Doubles wanted,
                    const Ints span, Doubles values) {
    for (Int row = 0; row < y.size / x.size; row++) {
        for (Int i = 0; i < wanted.size; i++) {
            Cubic c = cubic_from(x.at, y.at + row * x.size, slopes.at + row * x.size, span.at[i]);
            double along = wanted.at[i] - x.at[span.at[i]];
            values.at[row * wanted.size + i] =
                ((c.cube * along + c.square) * along + c.slope) * along + c.level;
        }
    }
}

// The first whole number from `x` on, within bounds.
static Int next_whole(double x, Int low, Int high) {
    return x > high ? high : x > low ? (Int)ceil(x) : low;
}

// `x`, `y` and `slopes` are (points). `values` gets the curve at 0, 1, 2 and so on.
KERNEL void draw(const Doubles x, const Doubles y, const Doubles slopes, Floats values) {
    for (Int point = 0, first = 0; point < x.size - 1; point++) {
        bool is_last = point == x.size - 2;
        Int stop = is_last ? values.size : next_whole(x.at[point + 1], first, values.size);
        Cubic c = cubic_from(x.at, y.at, slopes.at, point);
        float level = c.level, slope = c.slope, square = c.square, cube = c.cube;
        float start = first - x.at[point];
        for (int32_t i = 0; i < (int32_t)(stop - first); i++) {
            float along = start + i;
            values.at[first + i] = ((cube * along + square) * along + slope) * along + level;
        }
        first = stop;
    }
}
