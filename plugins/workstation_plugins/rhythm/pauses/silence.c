// Each kernel writes one value a lead, or a few rows of them.

#include "sorting.h"

static float steepest_step(const float *mv, Int count) {
    float steepest = 0;
    for (Int i = 1; i < count; i++) steepest = higher(steepest, fabsf(mv[i] - mv[i - 1]));
    return steepest;
}

static void centre(float *mv, Int count) {
    float sum = 0;
    for (Int i = 0; i < count; i++) sum += mv[i];
    for (Int i = 0; i < count; i++) mv[i] -= sum / count;
}

// 1 less a beat's distance from the nearest other one, over their sizes; -1 if it is alone.
static float likeness(const Floats qrs, Int lead, Int beat) {
    const float *own = CELL(qrs, lead, beat);
    Int width = qrs.shape[2];
    float energy = dot(own, own, width), best = -1;
    for (Int n = 0; n < qrs.shape[1]; n++) {
        if (n == beat) continue;
        const float *other = CELL(qrs, lead, n);
        best =
            higher(best, 2 * dot(own, other, width) / (energy + dot(other, other, width) + 1e-9f));
    }
    return best;
}

// `qrs` is (leads, beats, window), and is left centred. `scratch` is (beats). `measures` is (4,
// leads): the median steepest step, height and likeness, and the likeness of the beat `onset`.
KERNEL void measure_beats(Floats qrs, Int onset, Floats scratch, Floats measures) {
    Int beats = qrs.shape[1], width = qrs.shape[2];
    for (Int lead = 0; lead < qrs.shape[0]; lead++) {
        for (Int n = 0; n < beats; n++) scratch.at[n] = steepest_step(CELL(qrs, lead, n), width);
        ROW(measures, 0)[lead] = median_of(scratch.at, beats);
        for (Int n = 0; n < beats; n++) scratch.at[n] = range_of(CELL(qrs, lead, n), width);
        ROW(measures, 1)[lead] = median_of(scratch.at, beats);
        for (Int n = 0; n < beats; n++) centre(CELL(qrs, lead, n), width);
        for (Int n = 0; n < beats; n++) scratch.at[n] = likeness(qrs, lead, n);
        ROW(measures, 3)[lead] = onset < beats ? scratch.at[onset] : NAN;
        ROW(measures, 2)[lead] = median_of(scratch.at, beats);
    }
}

// The most columns from one value over the `limit` to the next, or to an end.
KERNEL void longest_lulls(const Rows rows, float limit, Ints lulls) {
    for (Int lead = 0; lead < rows.count; lead++) {
        Int longest = 0, last = 0;
        for (Int i = 0; i < rows.length; i++) {
            if (LINE(rows, lead)[i] > limit) longest = most(longest, i - last), last = i;
        }
        lulls.at[lead] = most(longest, rows.length - last);
    }
}

// The lower quartile, over blocks of `size`, of how far a sample lies off the line between those
// `lag` to either side. `scratch` is as long as a row.
KERNEL void measure_noise(const Rows mv, Int lag, Int size, Floats scratch, Floats noise) {
    Int blocks = (mv.length - 2 * lag) / size;
    for (Int lead = 0; lead < mv.count; lead++) {
        for (Int block = 0; block < blocks; block++) {
            const float *at = LINE(mv, lead) + lag + block * size;
            float sum = 0;
#pragma omp simd reduction(+ : sum)
            for (Int i = 0; i < size; i++) sum += fabsf(at[i] - (at[i - lag] + at[i + lag]) / 2);
            scratch.at[block] = sum / size;
        }
        noise.at[lead] = blocks > 0 ? ranked(scratch.at, blocks, blocks / 4) : NAN;
    }
}

// The largest step between the median of the first `before` columns and those of the blocks of
// `size` that follow. The values are reordered.
KERNEL void measure_drift(Rows mv, Int before, Int size, Floats drift) {
    for (Int lead = 0; lead < mv.count; lead++) {
        float level = median_of(LINE(mv, lead), least(before, mv.length)), largest = 0;
        for (Int first = before; first + size <= mv.length; first += size) {
            float next = median_of(LINE(mv, lead) + first, size);
            largest = higher(largest, fabsf(next - level));
            level = next;
        }
        drift.at[lead] = largest;
    }
}

// Whether any lead stands still for a whole block of `size` steps.
KERNEL bool has_still_block(const Rows mv, Int size) {
    for (Int lead = 0; lead < mv.count; lead++) {
        for (Int first = 0; first + size < mv.length; first += size) {
            const float *at = LINE(mv, lead) + first;
            Int still = 0;
            while (still < size && at[still + 1] == at[0]) still++;
            if (still == size) return true;
        }
    }
    return false;
}
