#include "kernel.h"

// In place. `invalid` is NaN where a format has no such value.
KERNEL void to_physical(double zero, double steps_per_unit, double invalid, Doubles values) {
    for (Int i = 0; i < values.size; i++)
        values.at[i] = values.at[i] == invalid ? NAN : (values.at[i] - zero) / steps_per_unit;
}
