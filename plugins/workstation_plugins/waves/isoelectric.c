#include "exponentials.h"

// The network's sizes. With them fixed, a layer stays in the processor's registers.
enum { LEVELS = 10, PLACES = 4, UNITS = 24 };

// `mv` is (medians, leads, times), and `zero_mv` and `unit_mv` are (medians, leads). `features` is
// (medians, leads, tried, around + 1), for the times from `first` on.
KERNEL void level_features(const Floats mv, const Floats zero_mv, const Floats unit_mv, Int first,
                           const Ints around, Floats features) {
    Int tried = features.shape[2], count = features.shape[3];
    for (Int row = 0; row < zero_mv.size; row++) {
        const float *here = mv.at + row * mv.shape[2] + first;
        float *own = features.at + row * tried * count, gain = 1 / unit_mv.at[row];
        for (Int n = 0; n < around.size; n++) {
            for (Int i = 0; i < tried; i++) own[i * count + n] = here[i + around.at[n]] - here[i];
        }
        for (Int i = 0; i < tried; i++) own[i * count + around.size] = here[i] - zero_mv.at[row];
        for (Int i = 0; i < tried * count; i++) own[i] = arcsinh(own[i] * gain);
    }
}

// `levels` is (medians, leads, tried, LEVELS), `places` is (medians, tried, PLACES), `lead_shares`
// is (medians, leads), and `cost` is (medians, tried). The weights have UNITS last.
KERNEL void costs(const Floats levels, const Floats places, const Floats lead_shares,
                  const Floats level_weights, const Floats place_weights, const Floats bias,
                  const Floats cost_weights, Floats cost) {
    for (Int median = 0; median < cost.shape[0]; median++) {
        for (Int i = 0; i < cost.shape[1]; i++) {
            float place[UNITS], shape[UNITS], units[UNITS] = {0};
            product(CELL(places, median, i), PLACES, place_weights.at, UNITS, place);
            for (Int n = 0; n < UNITS; n++) place[n] += bias.at[n];
            for (Int lead = 0; lead < levels.shape[1]; lead++) {
                const float *own = CELL(levels, median, lead) + i * LEVELS;
                product(own, LEVELS, level_weights.at, UNITS, shape);
                float share = ROW(lead_shares, median)[lead];
                // Each unit sees the lead both ways up, so that its polarity cannot matter.
#pragma omp simd
                for (Int n = 0; n < UNITS; n++) {
                    float both = higher(0, place[n] + shape[n]) + higher(0, place[n] - shape[n]);
                    units[n] += share * both;
                }
            }
            ROW(cost, median)[i] = dot(units, cost_weights.at, UNITS);
        }
    }
}
