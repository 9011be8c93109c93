#include "sorting.h"

// Adds `sign` times the product of `part` with the values from each place on.
static void add_part(const float *values, const float *part, Int width, float sign, Int start,
                     Int stop, float *sums) {
    Int place = start;
    for (; place + 8 <= stop; place += 8) {
        Eight products = {0};
        for (Int i = 0; i < width; i++) products += part[i] * *(const Eight *)(values + place + i);
        *(Eight *)(sums + place) += sign * products;
    }
    for (; place < stop; place++) sums[place] += sign * dot(part, values + place, width);
}

// `mv` is (leads, intervals, grid), and `basis` is (parts, width). `spans` is (2, intervals): the
// first place of each interval to describe, and one past the last. Their shapes, times `sign`, are
// added to `shapes`, which is (intervals, leads, parts, places).
KERNEL void add_shapes(const Floats mv, const Floats basis, const Ints spans, float sign,
                       Floats shapes) {
    for (Int n = 0; n < shapes.shape[0]; n++) {
        for (Int lead = 0; lead < shapes.shape[1]; lead++) {
            for (Int part = 0; part < basis.shape[0]; part++) {
                add_part(CELL(mv, lead, n), ROW(basis, part), basis.shape[1], sign,
                         ROW(spans, 0)[n], ROW(spans, 1)[n],
                         CELL(shapes, n, lead) + part * shapes.shape[3]);
            }
        }
    }
}

// Adds the power of one lead's shape at each place.
static void add_power(const float *shapes, Int parts, Int places, float weight,
                      float *restrict sums) {
    for (const float *part = shapes; part < shapes + parts * places; part += places) {
        for (Int i = 0; i < places; i++) sums[i] += weight * part[i] * part[i];
    }
}

// Adds the product of one lead's shape at each place with that at the place `best`.
static void add_products(const float *shapes, Int parts, Int places, Int best, float weight,
                         float *restrict sums) {
    for (const float *part = shapes; part < shapes + parts * places; part += places) {
        for (Int i = 0; i < places; i++) sums[i] += weight * part[best] * part[i];
    }
}

// Finds the clearest wave among the first `quiet` places of each interval, and its likeness to
// those at the first `searched`. `weights` is (intervals, leads), and comes as 1 where a lead is
// usable. `likeness` is (intervals, places) of zeros. `power` (places) is scratch space.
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
            add_power(CELL(shapes, n, lead), parts, places, 1, power.at);
            weight[lead] /= count ? ranked(power.at, count, count / 3) + least_ripple : INFINITY;
            used += weight[lead] != 0;
        }
        memset(power.at, 0, places * sizeof(float));
        for (Int lead = 0; lead < leads; lead++) {
            add_power(CELL(shapes, n, lead), parts, places, weight[lead], power.at);
        }
        for (Int i = 0; i < count; i++) best = power.at[i] > power.at[best] ? i : best;
        for (Int lead = 0; lead < leads; lead++) {
            add_products(CELL(shapes, n, lead), parts, places, best, weight[lead], alike);
        }
        for (Int i = 0; i < places; i++) {
            float both = power.at[i] + power.at[best] + 1e-9f;
            alike[i] = i < searched.at[n] ? 2 * alike[i] / both : 0;
        }
        clarity.at[n] = sqrtf(power.at[best] / most(used, 1));
    }
}
