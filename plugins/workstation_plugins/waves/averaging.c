#include "medians.h"

// Windows are thinned to under 500 Hz, which bounds the samples of a QRS and of its shifts.
enum { LONGEST_QRS = 64, MOST_SHIFTS = 48 };
static const float TINY = 1e-12f;

// Every `stride`-th value from `first` on, copied to `spare` if need be. The ends are held.
static const float *window(const Floats mv, Int lead, Int first, Int stride, Int width,
                           float *spare) {
    const float *row = ROW(mv, lead);
    Int last = mv.shape[1] - 1;
    if (stride == 1 && first >= 0 && first + width - 1 <= last) return row + first;
    for (Int i = 0; i < width; i++) spare[i] = row[clamped(first + i * stride, 0, last)];
    return spare;
}

static float mean(const float *values, Int count) {
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Int i = 0; i < count; i++) sum += values[i];
    return sum / count;
}

// `usable` is (leads, samples), and `readable` is (leads, beats).
KERNEL void readable(const Bools usable, const Ints sample, Int reach, Bools readable) {
    Int last = usable.shape[1] - 1;
    for (Int lead = 0; lead < usable.shape[0]; lead++) {
        for (Int beat = 0; beat < sample.size; beat++) {
            bool is_readable = true;
            for (Int side = -1; side <= 1; side++) {
                is_readable &= ROW(usable, lead)[clamped(sample.at[beat] + side * reach, 0, last)];
            }
            ROW(readable, lead)[beat] = is_readable;
        }
    }
}

// `mv` is (leads, samples), and `readable` is (leads, beats). `members` is (medians, up to 16),
// padded with -1. `medians` is (medians, leads, width), and `spare` is (members, width).
KERNEL void medians(const Floats mv, Int stride, const Ints sample, const Bools readable,
                    const Ints members, Int before, Int qrs_reach, Floats spare, Floats medians) {
    Int width = medians.shape[2];
    for (Int lead = 0; lead < mv.shape[0]; lead++) {
        for (Int median = 0; median < members.shape[0]; median++) {
            Stack stack = {0};
            for (Int n = 0; n < least(members.shape[1], MOST_ROWS); n++) {
                Int beat = ROW(members, median)[n];
                if (beat < 0 || !ROW(readable, lead)[beat]) continue;
                Int first = sample.at[beat] - before * stride;
                const float *own = window(mv, lead, first, stride, width, ROW(spare, n));
                add_row(&stack, own, mean(own + before - qrs_reach, 2 * qrs_reach + 1));
            }
            if (stack.count) {
                median_row(stack, width, CELL(medians, median, lead));
            } else {
                memset(CELL(medians, median, lead), 0, width * sizeof(float));
            }
        }
    }
}

// Adds how well one lead of a beat fits its median at each shift. A lead counts by how much of it
// the median explains, so that a noisy one cannot drag a beat.
static void add_fits(const float *own, const float *usual, Int width, Int shifts,
                     float unexplained_share, float *restrict total) {
    float fits[MOST_SHIFTS] = {0};
    for (Int i = 0; i < width; i++) {
#pragma omp simd
        for (Int shift = 0; shift < MOST_SHIFTS; shift++) fits[shift] += own[i + shift] * usual[i];
    }
    float energy = dot(own, own, width + shifts - 1), best = 0;
#pragma omp simd reduction(max : best)
    for (Int shift = 0; shift < shifts; shift++) best = higher(fits[shift], best);
    float weight = best / (unexplained_share * energy + fabsf(energy - best * best) + TINY);
    for (Int shift = 0; shift < MOST_SHIFTS; shift++) total[shift] += weight * fits[shift];
}

// The middle one, if the fits tell nothing.
static Int best_shift(const float *fits, Int shifts) {
    Int best = 0;
    bool is_any = false;
    for (Int shift = 0; shift < shifts; shift++) {
        if (fits[shift] > fits[best]) best = shift;
        is_any |= fits[shift] != 0;
    }
    return is_any ? best : shifts / 2;
}

// `usual` is (medians, leads, width): the rise of each QRS over `lag`, of unit length. `index` is
// each beat's median, and `shift` is (beats), in samples of `mv`.
KERNEL void shifts(const Floats mv, Int stride, const Ints sample, const Bools readable,
                   const Ints index, const Floats usual, Int lag, Int most_shift,
                   float unexplained_share, Ints shift) {
    Int width = least(usual.shape[2], LONGEST_QRS - lag);
    Int shifts = least(2 * most_shift + 1, MOST_SHIFTS);
    Int span = width + lag + shifts - 1;
    float spare[LONGEST_QRS + MOST_SHIFTS], rise[LONGEST_QRS + MOST_SHIFTS] = {0};
    for (Int beat = 0; beat < sample.size; beat++) {
        float fits[MOST_SHIFTS] = {0};
        for (Int lead = 0; lead < mv.shape[0]; lead++) {
            if (!ROW(readable, lead)[beat]) continue;
            Int first = sample.at[beat] - span / 2 * stride;
            const float *own = window(mv, lead, first, stride, span, spare);
            for (Int i = 0; i < span - lag; i++) rise[i] = own[i + lag] - own[i];
            add_fits(rise, CELL(usual, index.at[beat], lead), width, shifts, unexplained_share,
                     fits);
        }
        shift.at[beat] = (best_shift(fits, shifts) - shifts / 2) * stride;
    }
}
