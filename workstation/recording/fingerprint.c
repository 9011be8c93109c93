#include "kernel.h"

// Equal values get equal bits: adding zero makes -0 into 0, and every NaN becomes the same one.
KERNEL void canonical(const Doubles values, Floats same) {
    for (Int i = 0; i < values.size; i++) {
        float value = values.at[i];
        same.at[i] = value == value ? value + 0.0f : NAN;
    }
}
