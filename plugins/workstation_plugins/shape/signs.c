#include "kernel.h"

static Int sign(float value, float zero_within) {
    return (value > zero_within) - (value < -zero_within);
}

static Int place_of_lowest(const float *values, Int first, Int last) {
    Int place = first;
    float lowest = values[first];
    for (Int i = first + 1; i <= last; i++) {
        place = values[i] < lowest ? i : place;
        lowest = lower(values[i], lowest);
    }
    return place;
}

// `slopes` has a row of weights for each point.
static Int slope_sign(const float *uv, const Floats slopes, Int point, float flat) {
    return sign(dot(uv, ROW(slopes, point), slopes.shape[1]), flat);
}

// `fitted_uv` is (rows, points), `tail_uv` is (rows, some), and `slopes` is (points, points).
// `flat` is (rows), as a slope per phase. `points` and `signs` are (rows, 4).
KERNEL void read_signs(const Rows fitted_uv, const Rows tail_uv, const Bools has_t_wave,
                       const Floats slopes, const Floats flat, float s_wave_uv, float t_wave_uv,
                       Ints points, Ints signs) {
    Int end = fitted_uv.length - 1, early = end / 4, late = 3 * end / 4;
    for (Int row = 0; row < fitted_uv.count; row++) {
        const float *uv = LINE(fitted_uv, row), *tail = LINE(tail_uv, row);
        float own_flat = flat.at[row];
        // A trough has a fall before it and a rise after it, so that a ripple on a flat ST is none.
        Int lowest = place_of_lowest(uv, early, late);
        bool is_trough = early < lowest && lowest < late &&
                         slope_sign(uv, slopes, lowest / 2, own_flat) < 0 &&
                         slope_sign(uv, slopes, (lowest + end) / 2, own_flat) > 0;
        Int third = is_trough ? lowest : end / 2, *point = ROW(points, row), *own = ROW(signs, row);
        point[0] = 0, point[1] = third / 2, point[2] = third, point[3] = end;

        bool has_s_wave = tail[place_of_lowest(tail, 0, tail_uv.length - 1)] < uv[0] - s_wave_uv;
        own[0] = has_s_wave ? 1 : -1;
        own[1] = slope_sign(uv, slopes, third / 2, own_flat);
        own[2] = is_trough ? 0 : slope_sign(uv, slopes, third, own_flat);
        // A T wave starts from the ST segment and ends on the isoelectric line.
        own[3] = has_t_wave.at[row] ? sign(uv[end] - uv[third] / 2, t_wave_uv)
                                    : slope_sign(uv, slopes, end, own_flat);
    }
}
