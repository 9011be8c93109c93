// The layers whose inputs are rectified. Two thirds of those are 0, and skipping them is faster
// than a matrix product. Each matrix has a row for each input, and then one for the bias.

#include "kernel.h"

enum { WIDTH = 32, POOLED = 16, LONGEST_STRIDE = 15, KEPT = 2 * (LONGEST_STRIDE + 1) };

typedef struct {
    float value[WIDTH];
    uint32_t positive;  // A bit for each value over 0. The others count as 0.
} Rectified;

static inline void rectify(const float *restrict values, Rectified *restrict out) {
    EightBits bits = {1, 2, 4, 8, 16, 32, 64, 128}, found = {0};
    for (int j = 0; j < WIDTH / 8; j++, bits <<= 8) {
        Eight some = ((Eight *)out->value)[j] = ((const Eight *)values)[j];
        found |= bits & (EightBits)(some > 0);
    }
    out->positive = 0;
    for (int i = 0; i < 8; i++) out->positive |= found[i];
}

static inline void add_row(const float *row, float times, Eight *sums) {
    for (int j = 0; j < WIDTH / 8; j++) sums[j] += times * ((const Eight *)row)[j];
}

static inline void add_product(const Rectified *in, const float *matrix, Eight *sums) {
    for (uint32_t left = in->positive; left; left &= left - 1) {
        unsigned i = __builtin_ctz(left);
        add_row(matrix + i * WIDTH, in->value[i], sums);
    }
}

// Takes each lead through its second layer, and adds what the joining layer makes of the leads'
// weighted mean and their maximum to the state.
// hidden: (networks, beats * leads, WIDTH), still without `hidden_bias`; shares: (beats, leads);
// lead_out: (networks, WIDTH + 1, POOLED); joining: (networks, 2 * POOLED + 1, WIDTH);
// state: (networks, beats, WIDTH)
KERNEL void join_leads(const Floats hidden, const Floats hidden_bias, const Floats shares,
                       const Floats lead_out, const Floats joining, Floats state) {
    Int leads = shares.shape[1];
    Rectified in;
    for (Int net = 0; net < state.shape[0]; net++) {
        for (Int beat = 0; beat < state.shape[1]; beat++) {
            float pooled[2 * POOLED] = {0}, *mean = pooled, *largest = pooled + POOLED;
            for (Int lead = 0; lead < leads; lead++) {
                const float *sums = CELL(hidden, net, beat * leads + lead);
                float active[WIDTH], seen[POOLED], share = *CELL(shares, beat, lead);
                for (int i = 0; i < WIDTH; i++) {
                    active[i] = higher(sums[i] + ROW(hidden_bias, net)[i], 0);
                }
                product(active, WIDTH, ROW(lead_out, net), POOLED, seen);
#pragma omp simd
                for (int i = 0; i < POOLED; i++) {
                    float value = higher(seen[i] + CELL(lead_out, net, WIDTH)[i], 0);
                    mean[i] += share * value;
                    largest[i] = higher(largest[i], value);
                }
            }
            Eight change[WIDTH / 8] = {0};
            rectify(pooled, &in);
            add_product(&in, ROW(joining, net), change);
            add_row(CELL(joining, net, 2 * POOLED), 1, change);
            for (int j = 0; j < WIDTH / 8; j++) ((Eight *)CELL(state, net, beat))[j] += change[j];
        }
    }
}

// Adds to each state what one layer makes of it and of the two a stride away.
static void look_along(const float *matrix, Int stride, Int layer, Ints depths, float *state) {
    Rectified kept[KEPT];
    for (uint64_t ahead = 0, beats = depths.size; ahead < beats + stride; ahead++) {
        if (ahead < beats && depths.at[ahead] >= layer) {
            rectify(state + ahead * WIDTH, kept + ahead % KEPT);
        } else {
            kept[ahead % KEPT].positive = 0;
        }
        Int beat = ahead - stride;
        if (beat < 0 || depths.at[beat] <= layer) continue;
        Eight change[WIDTH / 8] = {0};
        for (Int side = beat < stride ? 1 : 0; side < 3; side++) {
            const Rectified *in = kept + (beat + (side - 1) * stride) % KEPT;
            add_product(in, matrix + side * WIDTH * WIDTH, change);
        }
        add_row(matrix + 3 * WIDTH * WIDTH, 1, change);
        for (int j = 0; j < WIDTH / 8; j++) ((Eight *)(state + beat * WIDTH))[j] += change[j];
    }
}

// layers: (networks, layers, 3 * WIDTH + 1, WIDTH); strides: (layers);
// depths: (beats), how many of the layers each goes through; state: (networks, beats, WIDTH)
KERNEL void join_beats(const Floats layers, const Ints strides, const Ints depths, Floats state) {
    for (Int net = 0; net < state.shape[0]; net++) {
        for (Int layer = 0; layer < strides.size; layer++) {
            Int stride = clamped(strides.at[layer], 1, LONGEST_STRIDE);
            look_along(CELL(layers, net, layer), stride, layer, depths, ROW(state, net));
        }
    }
}
