#include "kernel.h"

// `invalid` is NaN where a format has no such value.
static double physical(double digital, double zero, double steps_per_unit, double invalid) {
    return digital == invalid ? NAN : (digital - zero) / steps_per_unit;
}

KERNEL void to_physical(const Doubles digital, double zero, double steps_per_unit, double invalid,
                        Doubles values) {
    for (Int i = 0; i < values.size; i++) {
        values.at[i] = physical(digital.at[i], zero, steps_per_unit, invalid);
    }
}

// The usual 16 bits need no wider copy first.
KERNEL void shorts_to_physical(const Shorts digital, double zero, double steps_per_unit,
                               double invalid, Doubles values) {
    for (Int i = 0; i < values.size; i++) {
        values.at[i] = physical(digital.at[i], zero, steps_per_unit, invalid);
    }
}

// From (frames, channels) to (channels, frames), a few frames at a time so that they stay cached.
KERNEL void transpose(const Shorts frames, Shorts channels) {
    enum { AT_ONCE = 256 };
    Int count = frames.shape[0], width = frames.shape[1];
    for (Int first = 0; first < count; first += AT_ONCE) {
        for (Int channel = 0; channel < width; channel++) {
#pragma GCC unroll 4
            for (Int i = first; i < least(first + AT_ONCE, count); i++) {
                channels.at[channel * count + i] = frames.at[i * width + channel];
            }
        }
    }
}
