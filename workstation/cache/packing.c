#include "kernel.h"

enum { GAP_COUNT = INT16_MIN, BLOCK = 128 };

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

KERNEL void to_mv(const Shorts counts, Int start, const Floats counts_per_mv,
                  const Floats offset_mv, Rows mv) {
    for (Int lead = 0; lead < mv.count; lead++) {
        const int16_t *values = ROW(counts, lead) + start;
        const float gain = counts_per_mv.at[lead], offset = offset_mv.at[lead];
        float *restrict out = LINE(mv, lead);
        // Dividing, as the readers do, gives the very same numbers for a round gain.
        for (Int i = 0; i < mv.length; i++)
            out[i] = values[i] == GAP_COUNT ? NAN : values[i] / gain + offset;
    }
}

// The block that these weights make of the shapes.
static void weighted_sum(const float *weights, const Floats shapes, float *restrict block) {
    enum { GROUP = 64 };  // So many sums stay in registers.
    for (Int first = 0; first < BLOCK; first += GROUP) {
        Eight sums[GROUP / 8] = {0};
        for (Int shape = 0; shape < shapes.shape[0]; shape++) {
            const Eight *values = (const Eight *)(shapes.at + shape * BLOCK + first);
            for (Int n = 0; n < GROUP / 8; n++) sums[n] += weights[shape] * values[n];
        }
        for (Int n = 0; n < GROUP / 8; n++) ((Eight *)(block + first))[n] = sums[n];
    }
}

// How much of a shape there is in a block.
static float weight_of(const float *shape, const float *block) {
    Eight sums[2] = {0};
    for (Int n = 0; n < BLOCK / 8; n++) {
        sums[n % 2] += ((const Eight *)shape)[n] * ((const Eight *)block)[n];
    }
    Eight sum = sums[0] + sums[1];
    Four half = (Four){sum[0], sum[1], sum[2], sum[3]} + (Four){sum[4], sum[5], sum[6], sum[7]};
    return (half[0] + half[2]) + (half[1] + half[3]);
}

// What a filter took from one block of a lead: zero in a gap, and held beyond the end.
static void removed_from(const Rows before, const Rows after, Int lead, Int block,
                         float *restrict removed) {
    Int first = block * BLOCK, count = least(BLOCK, before.length - first);
    for (Int i = 0; i < count; i++) {
        float mv = LINE(before, lead)[first + i] - LINE(after, lead)[first + i];
        removed[i] = isnan(mv) ? 0 : mv;
    }
    for (Int i = count; i < BLOCK; i++) removed[i] = removed[count - 1];
}

static bool is_within(const float *a, const float *b, float tolerance) {
    int misses = 0;
    for (Int i = 0; i < BLOCK; i++) misses |= !(fabsf(a[i] - b[i]) <= tolerance);
    return !misses;
}

// `places` is (2, blocks), the lead and number of each, and `removed` is (blocks, BLOCK).
KERNEL void removed_blocks(const Rows before, const Rows after, const Ints places, Floats removed) {
    for (Int n = 0; n < removed.shape[0]; n++) {
        removed_from(before, after, ROW(places, 0)[n], ROW(places, 1)[n], ROW(removed, n));
    }
}

// `weights` is (leads, blocks, shapes), and `is_odd` is (leads, blocks). An odd block is one that
// the shapes miss, and its weights are zero.
KERNEL void fit(const Rows before, const Rows after, const Floats shapes, float tolerance_mv,
                Floats weights, Bools is_odd) {
    for (Int lead = 0; lead < before.count; lead++) {
        for (Int block = 0; block < weights.shape[1]; block++) {
            float removed[BLOCK], fitted[BLOCK], *own = CELL(weights, lead, block);
            removed_from(before, after, lead, block, removed);
            for (Int n = 0; n < shapes.shape[0]; n++) own[n] = weight_of(ROW(shapes, n), removed);
            weighted_sum(own, shapes, fitted);
            ROW(is_odd, lead)[block] = !is_within(fitted, removed, tolerance_mv);
            if (ROW(is_odd, lead)[block]) memset(own, 0, shapes.shape[0] * sizeof(float));
        }
    }
}

// Takes a block from the part of it that lies in a row, in which it begins at the column `first`.
static void subtract_block(const float *block, Int first, Int length, float *restrict row) {
    for (Int i = most(first, 0); i < least(first + BLOCK, length); i++) row[i] -= block[i - first];
}

// The arrays are those of `Removed` in packing.py, and `mv` begins at their sample `start`.
KERNEL void subtract(const Floats shapes, const Floats weights, const Ints odd_places,
                     const Floats odd_mv, Int start, Rows mv) {
    Int stop = least(start + mv.length, weights.shape[1] * BLOCK);
    for (Int lead = 0; lead < mv.count; lead++) {
        for (Int block = start / BLOCK; block * BLOCK < stop; block++) {
            float fitted[BLOCK];
            weighted_sum(CELL(weights, lead, block), shapes, fitted);
            subtract_block(fitted, block * BLOCK - start, mv.length, LINE(mv, lead));
        }
    }
    for (Int n = 0; n < odd_mv.shape[0]; n++) {
        Int lead = ROW(odd_places, 0)[n], block = ROW(odd_places, 1)[n];
        subtract_block(ROW(odd_mv, n), block * BLOCK - start, mv.length, LINE(mv, lead));
    }
}
