#include "sorting.h"

// `mv` is (leads, intervals, grid), and `basis` is (parts, width). `spans` is (2, intervals): the
// first place of each interval to describe, and one past the last. Their shapes, times `sign`, are
// added to `shapes`, which is (intervals, leads, parts, places).
KERNEL void add_shapes(const Floats mv, const Floats basis, const Ints spans, float sign,
                       Floats shapes) {
    Int places = shapes.shape[3];
    for (Int n = 0; n < shapes.shape[0]; n++) {
        Int start = ROW(spans, 0)[n], stop = ROW(spans, 1)[n];
        for (Int lead = 0; lead < shapes.shape[1]; lead++) {
            const float *values = CELL(mv, lead, n);
            for (Int part = 0; part < basis.shape[0]; part++) {
                float *shape = CELL(shapes, n, lead) + part * places;
                Int place = start;
                for (; place + 8 <= stop; place += 8) {
                    Eight sums = {0};
                    for (Int i = 0; i < basis.shape[1]; i++) {
                        sums += ROW(basis, part)[i] * *(const Eight *)(values + place + i);
                    }
                    *(Eight *)(shape + place) += sign * sums;
                }
                for (; place < stop; place++) {
                    shape[place] += sign * dot(ROW(basis, part), values + place, basis.shape[1]);
                }
            }
        }
    }
}

// Adds to `sums` the product of one lead's shape at each place with that at `other`, or with
// itself.
static void add_products(const float *shapes, Int parts, Int places, Int other, float weight,
                         float *restrict sums) {
    for (const float *part = shapes; part < shapes + parts * places; part += places) {
        for (Int i = 0; i < places; i++) sums[i] += weight * part[i] * part[other < 0 ? i : other];
    }
}

// Finds the clearest wave among the first `quiet` places of each interval, and its likeness to
// those at the first `searched`. `weights` is (intervals, leads), and comes as 1 where a lead is
// usable. `likeness` is (intervals, places) of zeros. `power` is (places), and is worked in.
KERNEL void compare_shapes(const Floats shapes, const Ints quiet, const Ints searched,
                           float least_ripple, Floats weights, Floats power, Floats likeness,
                           Floats clarity) {
    Int leads = shapes.shape[1], parts = shapes.shape[2], places = shapes.shape[3];
    for (Int n = 0; n < shapes.shape[0]; n++) {
        // Each lead counts against its own ripple, so that a noisy one does not drown a clean one.
        float *weight = ROW(weights, n), *alike = ROW(likeness, n);
        Int used = 0, best = 0, count = quiet.at[n];
        for (Int lead = 0; lead < leads; lead++) {
            memset(power.at, 0, places * sizeof(float));
            add_products(CELL(shapes, n, lead), parts, places, -1, 1, power.at);
            weight[lead] /= count ? ranked(power.at, count, count / 3) + least_ripple : INFINITY;
            used += weight[lead] != 0;
        }
        memset(power.at, 0, places * sizeof(float));
        for (Int lead = 0; lead < leads; lead++) {
            add_products(CELL(shapes, n, lead), parts, places, -1, weight[lead], power.at);
        }
        for (Int i = 0; i < count; i++) best = power.at[i] > power.at[best] ? i : best;
        for (Int lead = 0; lead < leads; lead++) {
            add_products(CELL(shapes, n, lead), parts, places, best, weight[lead], alike);
        }
        for (Int i = 0; i < places; i++) {
            alike[i] =
                i < searched.at[n] ? 2 * alike[i] / (power.at[i] + power.at[best] + 1e-9f) : 0;
        }
        clarity.at[n] = sqrtf(power.at[best] / most(used, 1));
    }
}
