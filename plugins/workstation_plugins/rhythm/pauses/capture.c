#include "kernel.h"

// The range of the samples at some `offsets` from a beat. A median of three takes out the spike.
static float range_mv(const float *mv, Int length, Int beat, const Ints offsets) {
    float lowest = INFINITY, highest = -INFINITY, before = 0, own = 0;
    for (Int n = 0; n < offsets.size; n++) {
        float after = mv[clamped(beat + offsets.at[n], 0, length - 1)];
        if (n >= 2) {
            float middle = middle_of(before, own, after);
            lowest = lower(lowest, middle);
            highest = higher(highest, middle);
        }
        before = own, own = after;
    }
    return highest - lowest;
}

// Keeps of the `small` beats those whose range is under the limit in every lead.
KERNEL void keep_small(const Rows mv, const Ints beats, const Ints offsets, float limit_mv,
                       Bools small) {
    for (Int lead = 0; lead < mv.count && mv.length; lead++) {
        for (Int n = 0; n < beats.size; n++) {
            if (!small.at[n]) continue;
            small.at[n] = range_mv(LINE(mv, lead), mv.length, beats.at[n], offsets) < limit_mv;
        }
    }
}
