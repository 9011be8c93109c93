#include "kernel.h"

enum { GAP_COUNT = INT16_MIN, BLOCK = 128, TILE = 32 };

// (leads, samples) counts, of a scale for each lead. False if they would not give a sample back.
KERNEL bool to_counts(const Rows mv, const Floats counts_per_mv, const Floats offset_mv,
                      float tolerance_mv, Shorts counts) {
    for (Int lead = 0; lead < mv.count; lead++) {
        const float *values = LINE(mv, lead), gain = counts_per_mv.at[lead];
        const float offset = offset_mv.at[lead], tolerance = tolerance_mv * gain;
        int16_t *restrict out = ROW(counts, lead);
        int misses = 0;
        for (Int i = 0; i < mv.length; i++) {
            float exact = (values[i] - offset) * gain, whole = rintf(exact);
            misses |= (fabsf(exact - whole) > tolerance) | (fabsf(whole) > INT16_MAX);
            // NaN, which is a gap, comes out as the lowest count.
            out[i] = (int32_t)lower(higher(whole, GAP_COUNT), INT16_MAX);
        }
        if (misses) return false;
    }
    return true;
}

KERNEL void to_mv(const Shorts counts, const Floats counts_per_mv, const Floats offset_mv,
                  Rows mv) {
    for (Int lead = 0; lead < mv.count; lead++) {
        const int16_t *values = ROW(counts, lead);
        const float gain = counts_per_mv.at[lead], offset = offset_mv.at[lead];
        float *restrict out = LINE(mv, lead);
        // Dividing, as the readers do, gives the very same numbers for a round gain.
        for (Int i = 0; i < mv.length; i++)
            out[i] = values[i] == GAP_COUNT ? NAN : values[i] / gain + offset;
    }
}

// The block that these weights make of the shapes. A tile's sums stay in registers.
static void mix(const float *weights, const Floats shapes, float *restrict block) {
    for (Int first = 0; first < BLOCK; first += TILE) {
        float sums[TILE] = {0};
        for (Int shape = 0; shape < shapes.shape[0]; shape++) {
            const float *values = shapes.at + shape * BLOCK + first;
#pragma omp simd
            for (Int i = 0; i < TILE; i++) sums[i] += weights[shape] * values[i];
        }
        memcpy(block + first, sums, sizeof sums);
    }
}

// Marks the (blocks, BLOCK) that their (blocks, shapes) weights miss, and makes those weights 0.
KERNEL void mark_odd(const Floats blocks, const Floats shapes, float tolerance_mv, Floats weights,
                     Bools is_odd) {
    for (Int block = 0; block < blocks.shape[0]; block++) {
        float mixed[BLOCK];
        mix(ROW(weights, block), shapes, mixed);
        int misses = 0;
        for (Int i = 0; i < BLOCK; i++)
            misses |= !(fabsf(mixed[i] - ROW(blocks, block)[i]) <= tolerance_mv);
        is_odd.at[block] = misses;
        if (misses) memset(ROW(weights, block), 0, shapes.shape[0] * sizeof(float));
    }
}

// Takes from `mv` what the (leads, blocks, shapes) weights make, from their sample `start` on.
KERNEL void subtract_mixed(const Floats weights, const Floats shapes, Int start, Rows mv) {
    const Int stop = least(start + mv.length, weights.shape[1] * BLOCK);
    for (Int lead = 0; lead < mv.count; lead++)
        for (Int first = start / BLOCK * BLOCK; first < stop; first += BLOCK) {
            float mixed[BLOCK];
            mix(CELL(weights, lead, first / BLOCK), shapes, mixed);
            for (Int i = most(first, start); i < least(first + BLOCK, stop); i++)
                LINE(mv, lead)[i - start] -= mixed[i - first];
        }
}
