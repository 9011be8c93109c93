// How unlike beats and templates are, each pair at the slip at which it fits best.
//
// A slip is counted in half steps of the QRS, and reads it on straight lines. So the products at
// the whole steps, which fit into one vector, also give those at the half steps between.

#include "kernel.h"

enum { TIMES = 27, MOST_SLIP = 5, MARGIN = (MOST_SLIP + 1) / 2 };

// One lead of a beat. Python holds these as rows of 38 floats.
typedef struct {
    float weighed[TIMES];  // Centred, and multiplied by the weight
    float sketch[8];
    float weight, trust, energy;
} Beat;

// One lead of a template. Python holds these as rows of 67 floats.
typedef struct {
    float held[TIMES + 7];  // From MARGIN on, with the ends repeated
    // These give every slip the energy of the middle one, which leaves one division for them all.
    float whole_gains[8], half_gains[8];
    float sketch[8], leeway[8];  // The sketch of every slip lies within the leeway of this one.
    float energy;
} Template;

// Sums of three neighbours, scaled so that no two sketches differ more than their traces do.
static void sketch(const float *mv, float gain, float *sums) {
    for (int i = 0; i < 8; i++) {
        sums[i] = gain / sqrtf(3) * (mv[3 * i + 1] + mv[3 * i + 2] + mv[3 * i + 3]);
    }
}

static void hold_ends(const float *mv, float *held) {
    for (int i = 0; i < TIMES + 7; i++) held[i] = mv[clamped(i - MARGIN, 0, TIMES - 1)];
}

// Writes the centred values that lie so much later, and gives their energy.
static float read_later(const float *held, int slip, float *mv) {
    const float *left = held + (2 * MARGIN + slip) / 2, *right = held + (2 * MARGIN + slip + 1) / 2;
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int t = 0; t < TIMES; t++) sum += mv[t] = (left[t] + right[t]) / 2;
    for (int t = 0; t < TIMES; t++) mv[t] -= sum / TIMES;
    return dot(mv, mv, TIMES);
}

static Beat beat_of(const float *mv, float trust, float lead_weight) {
    Beat beat = {.weight = trust * lead_weight, .trust = trust};
    float sum = 0, energy = 0;
#pragma omp simd reduction(+ : sum)
    for (int t = 0; t < TIMES; t++) sum += mv[t];
#pragma omp simd reduction(+ : energy)
    for (int t = 0; t < TIMES; t++) {
        beat.weighed[t] = (mv[t] - sum / TIMES) * beat.weight;
        energy += (mv[t] - sum / TIMES) * beat.weighed[t];
    }
    beat.energy = energy;
    sketch(beat.weighed, 1 / beat.weight, beat.sketch);
    return beat;
}

static Template template_of(const float *mv) {
    Template template = {0};
    float slipped[TIMES], sums[8], low[8], high[8];
    hold_ends(mv, template.held);
    template.energy = read_later(template.held, 0, slipped) + 1e-12f;
    hold_ends(slipped, template.held);
    sketch(slipped, 1, low);
    sketch(slipped, 1, high);
    for (int slip = -MOST_SLIP; slip <= MOST_SLIP; slip++) {
        float gain = sqrtf(template.energy / (read_later(template.held, slip, slipped) + 1e-12f));
        if (slip % 2)
            template.half_gains[(2 * MARGIN + slip) / 2] = gain / 2;
        else
            template.whole_gains[(2 * MARGIN + slip) / 2] = gain;
        sketch(slipped, gain, sums);
        for (int i = 0; i < 8; i++) {
            low[i] = lower(low[i], sums[i]);
            high[i] = higher(high[i], sums[i]);
        }
    }
    for (int i = 0; i < 8; i++) {
        template.sketch[i] = (high[i] + low[i]) / 2;
        template.leeway[i] = (high[i] - low[i]) / 2;
    }
    return template;
}

typedef struct {
    Eight whole, half;  // The products at each slip
    float energy;       // Of the two together
} Fit;

static inline Fit fit_of(const Beat *beat, const Template *template, Int leads) {
    Fit fit = {.energy = 1e-9f};
    for (Int lead = 0; lead < leads; lead++, beat++, template++) {
        Eight sum = {0};
#pragma GCC unroll 27
        for (int t = 0; t < TIMES; t++) sum += beat->weighed[t] * *(Eight *)(template->held + t);
        Eight next = {sum[1], sum[2], sum[3], sum[4], sum[5], sum[6], sum[7], sum[0]};
        fit.whole += *(Eight *)template->whole_gains * sum;
        fit.half += *(Eight *)template->half_gains * (sum + next);
        fit.energy += beat->energy + beat->weight * template->energy;
    }
    return fit;
}

static inline float product_at(const Fit *fit, int slip) {
    return slip % 2 ? fit->half[(2 * MARGIN + slip) / 2] : fit->whole[(2 * MARGIN + slip) / 2];
}

static inline float best_product(const Fit *fit) {
    float best = product_at(fit, -MOST_SLIP);
    for (int slip = 1 - MOST_SLIP; slip <= MOST_SLIP; slip++) {
        best = higher(best, product_at(fit, slip));
    }
    return best;
}

// Twice the squared length of the difference, over the joint energy.
static inline float distance_of(const Fit *fit) {
    return higher(2 - 4 * best_product(fit) / fit->energy, 0);
}

// Whether the sketches alone show that the distance is over the limit. Mostly they do.
static inline bool is_beyond(const Beat *beat, const Template *template, Int leads, float limit) {
    Eight squares = {0};
    float energy = 1e-9f;
    for (Int lead = 0; lead < leads; lead++, beat++, template++) {
        float outside[8];
#pragma omp simd
        for (int i = 0; i < 8; i++) {
            float apart = fabsf(beat->sketch[i] - template->sketch[i]);
            outside[i] = higher(apart - template->leeway[i], 0);
        }
        squares += beat->weight * *(Eight *)outside * *(Eight *)outside;
        energy += beat->energy + beat->weight * template->energy;
    }
    float sum = 0;
    for (int i = 0; i < 4; i++) sum += squares[i] + squares[i + 4];
    return 2 * sum > limit * energy;
}

// qrs_mv: (beats * leads, TIMES); trust: (beats, leads); beats: (beats, leads) of Beat
KERNEL void weigh(const Rows qrs_mv, const Floats trust, const Floats lead_weights, Floats beats) {
    for (Int i = 0, lead = 0; i < trust.size; i++, lead++) {
        if (lead == lead_weights.size) lead = 0;
        ((Beat *)beats.at)[i] = beat_of(LINE(qrs_mv, i), trust.at[i], lead_weights.at[lead]);
    }
}

// beats: (beats, leads) of Beat; templates_mv: (templates, leads, TIMES);
// distances: (templates, beats), where one over the limit may be given as INFINITY
KERNEL void compare(const Floats beats, const Floats templates_mv, float limit, Floats distances) {
    Int leads = beats.shape[1];
    Template template[leads];
    for (Int n = 0; n < templates_mv.shape[0]; n++) {
        for (Int i = 0; i < leads; i++) template[i] = template_of(CELL(templates_mv, n, i));
        for (Int row = 0; row < beats.shape[0]; row++) {
            const Beat *beat = (Beat *)ROW(beats, row);
            ROW(distances, n)[row] = INFINITY;
            if (is_beyond(beat, template, leads, limit)) continue;
            Fit fit = fit_of(beat, template, leads);
            ROW(distances, n)[row] = distance_of(&fit);
        }
    }
}

// The weighted mean of beats, each slipped to where it fits the seed best.
// beats: (beats, leads) of Beat; seed_mv, mean_mv: (leads, TIMES), the second all 0 at first
KERNEL void average(const Floats beats, const Floats seed_mv, Floats mean_mv) {
    Int leads = beats.shape[1];
    Template seed[leads];
    float weights[leads], held[TIMES + 7], moved[TIMES];
    for (Int lead = 0; lead < leads; lead++) {
        seed[lead] = template_of(ROW(seed_mv, lead));
        weights[lead] = 0;
    }
    for (Int row = 0; row < beats.shape[0]; row++) {
        const Beat *beat = (Beat *)ROW(beats, row);
        Fit fit = fit_of(beat, seed, leads);
        int slip = -MOST_SLIP;
        for (float best = best_product(&fit); slip < MOST_SLIP && product_at(&fit, slip) < best;) {
            slip++;
        }
        for (Int lead = 0; lead < leads; lead++) {
            hold_ends(beat[lead].weighed, held);
            read_later(held, -slip, moved);
            for (int t = 0; t < TIMES; t++) ROW(mean_mv, lead)[t] += moved[t];
            weights[lead] += beat[lead].weight;
        }
    }
    for (Int i = 0; i < mean_mv.size; i++) mean_mv.at[i] /= weights[i / TIMES];
}

// A template at one of its slips, as a beat that is fully trusted.
static Beat slipped_beat(const Template *template, int slip, float lead_weight) {
    float mv[TIMES];
    float gain = sqrtf(template->energy / (read_later(template->held, slip, mv) + 1e-12f));
    for (int t = 0; t < TIMES; t++) mv[t] *= gain;
    return beat_of(mv, 1, lead_weight);
}

// Makes ready for `find_nearest`. A gap is the least length of the difference between two
// templates, however both slip.
// templates_mv: (templates, leads, TIMES); templates: (templates, leads) of Template;
// gaps: (templates, templates)
KERNEL void measure_gaps(const Floats templates_mv, const Floats lead_weights, Floats templates,
                         Floats gaps) {
    Int leads = lead_weights.size;
    Beat beat[leads];
    for (Int n = 0; n < gaps.shape[0]; n++) {
        Template *own = (Template *)ROW(templates, n);
        for (Int i = 0; i < leads; i++) own[i] = template_of(CELL(templates_mv, n, i));
        for (Int other = 0; other <= n; other++) *CELL(gaps, n, other) = INFINITY;
        for (int slip = -MOST_SLIP; slip <= MOST_SLIP; slip++) {
            for (Int i = 0; i < leads; i++)
                beat[i] = slipped_beat(own + i, slip, lead_weights.at[i]);
            for (Int other = 0; other <= n; other++) {
                Fit fit = fit_of(beat, (Template *)ROW(templates, other), leads);
                float gap = lower(sqrtf(distance_of(&fit) * fit.energy / 2), *CELL(gaps, n, other));
                *CELL(gaps, n, other) = *CELL(gaps, other, n) = gap;
            }
        }
    }
}

// By the triangle inequality, most templates are too far from the best so far to be worth trying.
// The first to be tried is that of the beat before.
// beats: (beats, leads) of Beat; nearest, misfit: (beats)
KERNEL void find_nearest(const Floats beats, const Floats lead_weights, const Floats templates,
                         const Floats gaps, Ints nearest, Floats misfit) {
    Int leads = lead_weights.size, count = gaps.shape[0];
    float most_energy[count];
    for (Int n = 0; n < count; n++) {
        const Template *template = (Template *)ROW(templates, n);
        most_energy[n] = 0;
        for (Int i = 0; i < leads; i++) most_energy[n] += lead_weights.at[i] * template[i].energy;
    }
    for (Int row = 0, best = 0; row < beats.shape[0]; row++) {
        const Beat *beat = (Beat *)ROW(beats, row);
        float trust = 1, energy = 1e-9f;
        for (Int lead = 0; lead < leads; lead++) {
            trust = lower(trust, beat[lead].trust);
            energy += beat[lead].energy;
        }
        Fit fit = fit_of(beat, (Template *)ROW(templates, best), leads);
        float shortest = distance_of(&fit), length = sqrtf(shortest * fit.energy / 2);
        float gap_share = sqrtf(trust);
        for (Int n = 0, first = best; n < count; n++) {
            float beyond = gap_share * gaps.at[best * count + n] - length;
            if (beyond * fabsf(beyond) > shortest / 2 * (energy + most_energy[n])) continue;
            const Template *template = (Template *)ROW(templates, n);
            if (n == first || is_beyond(beat, template, leads, shortest)) continue;
            fit = fit_of(beat, template, leads);
            float distance = distance_of(&fit);
            if (distance < shortest || (distance == shortest && n < best)) {
                best = n;
                shortest = distance;
                length = sqrtf(shortest * fit.energy / 2);
            }
        }
        nearest.at[row] = best;
        misfit.at[row] = shortest;
    }
}
