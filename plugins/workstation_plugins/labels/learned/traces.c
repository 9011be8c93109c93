#include "kernel.h"

// The slips that are tried and the times of a trace, each rounded up to a multiple of 8.
enum { SLIPS = 32, TIMES = 48 };

static Int best_slip(const float *fits, Floats costs) {
    float largest = 0;
    for (Int slip = 0; slip < costs.size; slip++) largest = higher(largest, fabsf(fits[slip]));
    Int best = 0;
    float best_merit = -INFINITY;
    for (Int slip = 0; slip < costs.size; slip++) {
        float merit = fits[slip] - costs.at[slip] * largest;
        best = merit > best_merit ? slip : best;
        best_merit = higher(merit, best_merit);
    }
    return best;
}

// Shifts each trace to where its QRS best fits that of its template.
// trace_mv: (beats * leads, times); weights: (beats, leads); nearest: (beats);
// slipped_qrs: (templates, leads, QRS times, SLIPS); costs: (slips); later: (slips, times, TIMES);
// moved: (beats, leads, times)
KERNEL void in_line(const Rows trace_mv, const Floats weights, const Ints nearest,
                    const Floats slipped_qrs, Int qrs_start, const Floats costs, const Floats later,
                    Floats moved) {
    Int leads = weights.shape[1], times = trace_mv.length;
    for (Int beat = 0; beat < nearest.size; beat++) {
        Int template = clamped(nearest.at[beat], 0, slipped_qrs.shape[0] - 1);
        float fits[SLIPS] = {0}, lead_fits[SLIPS], trace[TIMES];
        for (Int lead = 0; lead < leads; lead++) {
            const float *qrs = LINE(trace_mv, beat * leads + lead) + qrs_start;
            product(qrs, slipped_qrs.shape[2], CELL(slipped_qrs, template, lead), SLIPS, lead_fits);
            for (int n = 0; n < SLIPS; n++) fits[n] += *CELL(weights, beat, lead) * lead_fits[n];
        }
        const float *matrix = ROW(later, best_slip(fits, costs));
        for (Int lead = 0; lead < leads; lead++) {
            product(LINE(trace_mv, beat * leads + lead), times, matrix, TIMES, trace);
            memcpy(CELL(moved, beat, lead), trace, times * sizeof(float));
        }
    }
}

typedef struct {
    const float *values;
    float weight;
} Term;

// Beyond the ends it has no weight.
static Term term_at(Floats values, Floats weights, Int beat, Int lead) {
    Int inside = clamped(beat, 0, values.shape[0] - 1);
    return (Term){CELL(values, inside, lead), inside == beat ? *CELL(weights, beat, lead) : 0};
}

// A sum under a triangle that moves on a beat at a time. Its slope changes at three places only.
static inline void advance(double *sum, double *slope, float ahead, float own, float behind) {
    *sum += *slope;
    *slope += (double)ahead - 2.0 * own + behind;
}

// The weighted mean of the other beats within reach, in which nearer beats count for more. Each
// beat's template has a say too.
// values, means: (beats, leads, width); weights: (beats, leads); nearest: (beats);
// templates: (templates, leads, width)
KERNEL void mean_nearby(const Floats values, const Floats weights, Int reach, const Ints nearest,
                        const Floats templates, float template_weight, Floats means) {
    Int beats = values.shape[0], width = least(values.shape[2], TIMES);
    double per_beat = 1.0 / reach;
    for (Int lead = 0; lead < values.shape[1] && beats; lead++) {
        double sums[TIMES] = {0}, slopes[TIMES] = {0}, weight_sum = 0, weight_slope = 0;
        for (Int beat = -reach; beat < beats; beat++) {
            Term ahead = term_at(values, weights, beat + reach, lead);
            Term own = term_at(values, weights, beat, lead);
            Term behind = term_at(values, weights, beat - reach, lead);
            advance(&weight_sum, &weight_slope, ahead.weight, own.weight, behind.weight);
            for (Int i = 0; i < width; i++) {
                advance(sums + i, slopes + i, ahead.weight * ahead.values[i],
                        own.weight * own.values[i], behind.weight * behind.values[i]);
            }
            if (beat < 0) continue;
            Int row = clamped(nearest.at[beat], 0, templates.shape[0] - 1);
            const float *template = CELL(templates, row, lead);
            float share = 1 / (weight_sum * per_beat - own.weight + template_weight);
            for (Int i = 0; i < width; i++) {
                float others = sums[i] * per_beat - own.weight * own.values[i];
                CELL(means, beat, lead)[i] = share * (others + template_weight * template[i]);
            }
        }
    }
}
