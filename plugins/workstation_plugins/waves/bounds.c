#include "exponentials.h"

// A median beat has fewer points than this, at any rate of recording.
enum { LONGEST = 320 };

// As `np.gradient`, of two values or more.
static void gradient(const float *values, Int count, float step, float *restrict slopes) {
    slopes[0] = (values[1] - values[0]) / step;
    for (Int i = 1; i < count - 1; i++) slopes[i] = (values[i + 1] - values[i - 1]) * (0.5f / step);
    slopes[count - 1] = (values[count - 1] - values[count - 2]) / step;
}

// Both arrays are (medians, leads, times).
KERNEL void power(const Floats mv, float step_s, float turn_s, Floats power) {
    Int count = least(mv.shape[2], LONGEST);
    float slope[LONGEST], curvature[LONGEST];
    for (Int row = 0; row < mv.size; row += mv.shape[2]) {
        gradient(mv.at + row, count, step_s, slope);
        gradient(slope, count, step_s, curvature);
        for (Int i = 0; i < count; i++) {
            float turn = turn_s * curvature[i];
            power.at[row + i] = slope[i] * slope[i] + turn * turn;
        }
    }
}

// `values` is (rows, times), and `floors` is (rows): the least mean over `width` values, centred
// between a row's two times. The ends are mirrored.
KERNEL void floors(const Floats values, const Floats time_s, const Floats one_s,
                   const Floats other_s, Int width, Floats floors) {
    Int count = least(time_s.size, LONGEST - width), half = width / 2;
    float padded[LONGEST], sums[LONGEST];
    for (Int row = 0; row < floors.size; row++) {
        const float *own = ROW(values, row);
        memcpy(padded + half, own, count * sizeof(float));
        for (Int i = 0; i < half; i++) {
            padded[half - 1 - i] = own[i];
            padded[half + count + i] = own[count - 1 - i];
        }
        memcpy(sums, padded, count * sizeof(float));
        for (Int n = 1; n < width; n++) {
            for (Int i = 0; i < count; i++) sums[i] += padded[i + n];
        }
        float from_s = lower(one_s.at[row], other_s.at[row]);
        float to_s = higher(one_s.at[row], other_s.at[row]), lowest = INFINITY;
#pragma omp simd reduction(min : lowest)
        for (Int i = 0; i < count; i++) {
            bool is_within = (time_s.at[i] > from_s) & (time_s.at[i] < to_s);
            lowest = lower(lowest, sums[i] + (is_within ? 0 : INFINITY));
        }
        floors.at[row] = lowest / width;
    }
}

// The mean time, weighted by e to the score, and by how far each is allowed. NaN if none is.
static float soft_best(const float *score, const float *allowed, const float *time_s, Int count) {
    float best = -INFINITY, total = 0, total_s = 0;
#pragma omp simd reduction(max : best)
    for (Int i = 0; i < count; i++) best = higher(best, score[i] - (allowed[i] > 0 ? 0 : INFINITY));
#pragma omp simd reduction(+ : total, total_s)
    for (Int i = 0; i < count; i++) {
        float weight = exponential(score[i] - best) * allowed[i];
        total += weight;
        total_s += weight * time_s[i];
    }
    return total_s / total;
}

// `score` and `allowed` are (rows, times), and `best_s` is (rows).
KERNEL void soft_bests(const Floats score, const Floats allowed, const Floats time_s,
                       Floats best_s) {
    for (Int row = 0; row < best_s.size; row++) {
        best_s.at[row] = soft_best(ROW(score, row), ROW(allowed, row), time_s.at, time_s.size);
    }
}

static float share(float value) { return lower(higher(value, 0), 1); }

// The running total, forwards or backwards.
static void add_up(const float *values, Int count, Int direction, float *totals) {
    float total = 0;
    for (Int n = 0, i = direction > 0 ? 0 : count - 1; n < count; n++, i += direction) {
        totals[i] = total += values[i];
    }
}

// `activity` is (medians, times). The others but `time_s` are (medians).
KERNEL void walk(const Floats activity, const Floats time_s, float step_s, const Floats centre_s,
                 const Floats threshold, Int direction, float longest_pause_s, float softness_s,
                 Floats bound_s) {
    Int count = least(time_s.size, LONGEST);
    float begun[LONGEST], quiet[LONGEST], quiet_steps[LONGEST], score[LONGEST];
    float pause_per_step = step_s / longest_pause_s, score_per_step = step_s / softness_s;
    for (Int median = 0; median < bound_s.size; median++) {
        for (Int i = 0; i < count; i++) {
            float ratio = ROW(activity, median)[i] / threshold.at[median];
            begun[i] = share((time_s.at[i] - centre_s.at[median]) * (direction / step_s) + 0.5f);
            quiet[i] = begun[i] / (1 + ratio * ratio);
        }
        add_up(quiet, count, direction, quiet_steps);
        for (Int i = 0; i < count; i++) {
            // Activity counts less from half the longest pause on, and not at all after it.
            float counted = share(2 - 2 * quiet_steps[i] * pause_per_step);
            score[i] = ((begun[i] - quiet[i]) * counted - quiet[i]) * score_per_step;
        }
        add_up(score, count, direction, score);
        bound_s.at[median] = soft_best(score, begun, time_s.at, count);
    }
}
