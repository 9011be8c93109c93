// A half float has a sign, 5 bits of exponent and 10 of fraction; a float has 8 and 23. Under
// 2^-14, half floats are whole multiples of 2^-24.

#include "kernel.h"

enum { SIGN = 0x8000, SMALLEST_NORMAL = 0x400, DROPPED_BITS = 23 - 10, REBIAS = (127 - 15) << 23 };

KERNEL void widen(const Shorts halves, Floats values) {
    for (Int i = 0; i < halves.size; i++) {
        int32_t size = halves.at[i] & (SIGN - 1);
        Float normal = {.bits = (size << DROPPED_BITS) + REBIAS};
        float value = size < SMALLEST_NORMAL ? size * 0x1p-24f : normal.value;
        values.at[i] = halves.at[i] < 0 ? -value : value;
    }
}

// To the nearest half float, and of two as near to the even one.
KERNEL void narrow(const Floats values, float largest, Shorts halves) {
    for (Int i = 0; i < values.size; i++) {
        Float size = {lower(fabsf(values.at[i]), largest)};
        int32_t rounding = (1 << (DROPPED_BITS - 1)) - 1 + (size.bits >> DROPPED_BITS & 1);
        int32_t normal = (size.bits - REBIAS + rounding) >> DROPPED_BITS;
        // Floats just over a half are 2^-24 apart, so the sum does the rounding.
        int32_t small = (Float){0.5f + size.value}.bits - (Float){0.5f}.bits;
        halves.at[i] = (size.value < 0x1p-14f ? small : normal) - (values.at[i] < 0 ? SIGN : 0);
    }
}
