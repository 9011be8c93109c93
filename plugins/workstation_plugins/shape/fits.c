#include "kernel.h"

// The sum of squares of how far the points lie from the line between the first and the last.
static float squared_error(const float *uv, Int steps) {
    float slope = (uv[steps] - uv[0]) / steps, sum = 0;
    for (Int i = 1; i < steps; i++) {
        float miss = uv[i] - uv[0] - slope * i;
        sum += miss * miss;
    }
    return sum;
}

// Eq. 1 as an RMS: how far the points around a joint lie from the triangle that they span.
static float noise_uv(const float *joint, Int move) {
    float sum = squared_error(joint - move, move) + squared_error(joint, move) +
                squared_error(joint - move, 2 * move);
    return sqrtf(sum / (4 * move + 3));
}

// The first of the places that is quiet, or zero.
static Int quiet_place(const float *uv, const Int *places, Int count, Int move, float quiet_uv) {
    for (Int n = 0; n < count; n++) {
        if (noise_uv(uv + places[n], move) <= quiet_uv) return places[n];
    }
    return 0;
}

// `uv` is (rows, points), and `places` is (2, choices). `joints` is (rows, 2), and is left alone
// unless both are found.
KERNEL void quiet_joints(const Rows uv, const Ints places, Int move, float quiet_uv, Ints joints) {
    for (Int row = 0; row < uv.count; row++) {
        Int first = quiet_place(LINE(uv, row), ROW(places, 0), places.shape[1], move, quiet_uv);
        Int second = quiet_place(LINE(uv, row), ROW(places, 1), places.shape[1], move, quiet_uv);
        if (first && second) ROW(joints, row)[0] = first, ROW(joints, row)[1] = second;
    }
}
