#include "kernel.h"

// How far each sample from `first` on juts out from the median of itself and two others.
static void measure_juts(const float *mv, Int length, Int apart, Int first, Floats jut_mv) {
    Int start = clamped(apart - first, 0, jut_mv.size);
    Int stop = clamped(length - apart - first, start, jut_mv.size);
    if (stop - start < jut_mv.size) memset(jut_mv.at, 0, jut_mv.size * sizeof(float));
    for (Int i = start; i < stop; i++) {
        float before = mv[first + i - apart], own = mv[first + i], after = mv[first + i + apart];
        jut_mv.at[i] = fabsf(middle_of(before, own, after) - own);
    }
}

// Sizes are in the order of their bits, and every compiler compares integers several at a time.
static float largest_of(const float *sizes, Int count) {
    int32_t largest = 0;
    for (Int i = 0; i < count; i++) {
        Float size = {sizes[i]};
        largest = size.bits > largest ? size.bits : largest;
    }
    return (Float){.bits = largest}.value;
}

// Takes the largest jut within each reach before a beat, if it rises out of a quiet line. A later
// reach overrules an earlier one. Lengths are in samples.
// mv, calm_mv: (leads, samples); jut_mv: scratch space of 2 * the longest reach + 1;
// found: (beats, leads, 3), all 0 at first, for the size, the time before, and the brief part
KERNEL void find_spikes(const Floats mv, const Floats calm_mv, const Ints samples, double fs_hz,
                        const Ints reaches, Int half_width, Int qrs_after, Int quiet_from,
                        Int quiet_to, float least_mv, float over_stir, Floats jut_mv,
                        Floats found) {
    Int length = mv.shape[1], mark = jut_mv.size / 2;
    for (Int lead = 0; lead < mv.shape[0] && length; lead++) {
        const float *line = ROW(mv, lead);
        for (Int beat = 0; beat < samples.size; beat++) {
            Int sample = clamped(samples.at[beat], 0, length - 1);
            measure_juts(line, length, half_width, sample - mark, jut_mv);
            // Hum and muscle noise go on after the QRS.
            float noise_mv = largest_of(jut_mv.at + mark + qrs_after, mark + 1 - qrs_after);
            for (Int n = 0; n < reaches.size; n++) {
                Int early = reaches.at[n];
                float peak_mv = largest_of(jut_mv.at + mark - early, early + 1);
                float size_mv = peak_mv - noise_mv;
                if (!(size_mv > least_mv)) continue;
                while (early > 0 && jut_mv.at[mark - early] != peak_mv) early--;
                Int at = most(sample - early, 0);
                Int first = most(at - quiet_from, 0), last = most(at - quiet_to, 0);
                if (size_mv <= over_stir * range_of(line + first, last - first + 1)) continue;
                float *spike = CELL(found, beat, lead);
                spike[0] = size_mv;
                spike[1] = early / fs_hz;
                spike[2] = lower(fabsf(line[at] - ROW(calm_mv, lead)[at]), size_mv);
            }
        }
    }
}
