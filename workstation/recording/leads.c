#include "kernel.h"

// A value too large to hold becomes a gap.
KERNEL void to_mv(const Doubles values, double mv_per_unit, Floats mv) {
    for (Int i = 0; i < least(values.size, mv.size); i++) {
        float scaled = values.at[i] * mv_per_unit;
        mv.at[i] = fabsf(scaled) < INFINITY ? scaled : NAN;
    }
}
