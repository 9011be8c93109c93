#include "kernel.h"

static int16_t signed_12_bits(int bits) { return (bits ^ 0x800) - 0x800; }

// Two samples in three bytes; the middle byte holds the high four bits of both.
KERNEL void unpack_212(const Bytes content, Shorts samples) {
    for (Int pair = 0; pair < content.size / 3; pair++) {
        const uint8_t *bytes = content.at + 3 * pair;
        samples.at[2 * pair] = signed_12_bits((bytes[1] & 0x0F) << 8 | bytes[0]);
        samples.at[2 * pair + 1] = signed_12_bits((bytes[1] & 0xF0) << 4 | bytes[2]);
    }
}
