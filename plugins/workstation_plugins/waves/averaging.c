#include "medians.h"

// Windows are thinned to under 500 Hz, which bounds the samples of a QRS and of its shifts.
enum { LONGEST_QRS = 64, MOST_SHIFTS = 48 };
static const float TINY = 1e-12f;

// Windows take every `stride`-th sample, and `qrs_reach` counts those.
typedef struct {
    Floats mv;
    Bools usable;
    Int stride, readable_reach, qrs_reach;
} Signal;

// Usable at and to both sides of a QRS.
static bool is_readable(const Signal *signal, Int lead, Int sample) {
    const uint8_t *usable = ROW(signal->usable, lead);
    Int last = signal->usable.shape[1] - 1, reach = signal->readable_reach;
    return usable[clamped(sample - reach, 0, last)] && usable[clamped(sample, 0, last)] &&
           usable[clamped(sample + reach, 0, last)];
}

// It is copied to `scratch` only if need be. The ends are held.
static const float *window(const Signal *signal, Int lead, Int sample, Int before, Int width,
                           float *scratch) {
    const float *row = ROW(signal->mv, lead);
    Int stride = signal->stride, first = sample - before * stride, length = signal->mv.shape[1];
    if (stride == 1 && first >= 0 && first + width <= length) return row + first;
    cut_window(row, length, first, stride, width, scratch);
    return scratch;
}

static float mean(const float *values, Int count) {
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Int i = 0; i < count; i++) sum += values[i];
    return sum / count;
}

// Each member is taken against the mean of its QRS. Flat if none can be read.
static void median_beat(const Signal *signal, Int lead, const Int *samples, Int count, Int before,
                        Int width, Floats scratch, float *median) {
    Stack stack = {0};
    for (Int n = 0; n < count; n++) {
        if (!is_readable(signal, lead, samples[n])) continue;
        const float *own = window(signal, lead, samples[n], before, width, ROW(scratch, n));
        add_row(&stack, own, mean(own + before - signal->qrs_reach, 2 * signal->qrs_reach + 1));
    }
    if (stack.count) {
        median_row(stack, width, median);
    } else {
        memset(median, 0, width * sizeof(float));
    }
}

static void rise_over(Int lag, const float *mv, Int count, float *restrict rise) {
    for (Int i = 0; i < count; i++) rise[i] = mv[i + lag] - mv[i];
}

static void to_unit_length(float *values, Int count) {
    float length = sqrtf(dot(values, values, count)) + TINY;
    for (Int i = 0; i < count; i++) values[i] /= length;
}

// Adds how well one lead of a beat fits its median at each shift. A lead counts by how much of it
// the median explains, so that a noisy one cannot drag a beat.
static void add_fits(const float *own, const float *usual, Int width, Int shifts,
                     float unexplained_share, float *restrict total) {
    float fits[MOST_SHIFTS] = {0};
    for (Int first = 0; first < shifts; first += 16) {
        Eight early = {0}, late = {0};
        for (Int i = 0; i < width; i++) {
            early += usual[i] * *(const Eight *)(own + first + i);
            late += usual[i] * *(const Eight *)(own + first + i + 8);
        }
        *(Eight *)(fits + first) = early, *(Eight *)(fits + first + 8) = late;
    }
    float energy = dot(own, own, width + shifts - 1), best = 0;
#pragma omp simd reduction(max : best)
    for (Int shift = 0; shift < shifts; shift++) best = higher(fits[shift], best);
    float weight = best / (unexplained_share * energy + fabsf(energy - best * best) + TINY);
    for (Int shift = 0; shift < MOST_SHIFTS; shift++) total[shift] += weight * fits[shift];
}

// The samples by which a beat must move for its QRS slopes to fit the `usual` ones best.
static Int best_shift(const Signal *signal, Int sample, const Floats usual, Int lag, Int most_shift,
                      float unexplained_share) {
    Int width = usual.shape[1], shifts = 2 * most_shift + 1, span = width + shifts - 1 + lag;
    float scratch[LONGEST_QRS + MOST_SHIFTS], rise[LONGEST_QRS + MOST_SHIFTS] = {0};
    float fits[MOST_SHIFTS] = {0};
    for (Int lead = 0; lead < usual.shape[0]; lead++) {
        if (!is_readable(signal, lead, sample)) continue;
        rise_over(lag, window(signal, lead, sample, span / 2, span, scratch), span - lag, rise);
        add_fits(rise, ROW(usual, lead), width, shifts, unexplained_share, fits);
    }
    Int best = most_shift;
    for (Int shift = 0; shift < shifts; shift++) best = fits[shift] > fits[best] ? shift : best;
    return (best - most_shift) * signal->stride;
}

// `mv` and `usable` are (leads, samples), and `sample` and `shift` are (beats). The beats of a
// median are those of `order` between two `bounds`, and its `members`, (medians, up to 16), are
// some of them and then -1. `medians` is (medians, leads, width). Scratch space is `usual`,
// (leads, the QRS's width less `lag`), and `scratch`, (16, width).
KERNEL void aligned_medians(const Floats mv, const Bools usable, Int stride, Int readable_reach,
                            Int qrs_reach, const Ints sample, const Ints order, const Ints bounds,
                            const Ints members, Int lag, Int most_shift, float unexplained_share,
                            Int before, Floats usual, Floats scratch, Ints shift, Floats medians) {
    Signal signal = {mv, usable, stride, readable_reach, qrs_reach};
    Int width = medians.shape[2];
    for (Int median = 0; median < members.shape[0]; median++) {
        const Int *own = ROW(members, median);
        Int samples[MOST_ROWS], count = 0;
        for (; count < least(members.shape[1], MOST_ROWS) && own[count] >= 0; count++) {
            samples[count] = sample.at[own[count]];
        }
        for (Int lead = 0; lead < mv.shape[0]; lead++) {
            float qrs[LONGEST_QRS];
            for (Int n = 0; n < count; n++) {
                fetch(ROW(mv, lead), mv.shape[1], samples[n] - before * stride, width * stride);
            }
            median_beat(&signal, lead, samples, count, qrs_reach, 2 * qrs_reach + 1, scratch, qrs);
            rise_over(lag, qrs, usual.shape[1], ROW(usual, lead));
            to_unit_length(ROW(usual, lead), usual.shape[1]);
        }
        for (Int n = bounds.at[median]; n < bounds.at[median + 1]; n++) {
            Int beat = order.at[n];
            shift.at[beat] =
                best_shift(&signal, sample.at[beat], usual, lag, most_shift, unexplained_share);
        }
        for (Int n = 0; n < count; n++) samples[n] += shift.at[own[n]];
        for (Int lead = 0; lead < mv.shape[0]; lead++) {
            median_beat(&signal, lead, samples, count, before, width, scratch,
                        CELL(medians, median, lead));
        }
    }
}
