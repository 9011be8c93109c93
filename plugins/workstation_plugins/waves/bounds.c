#include "exponentials.h"

// A median beat has fewer points than this, at any rate of recording.
enum { LONGEST = 320 };

// The times of a median beat's points.
typedef struct {
    const float *at_s;
    Int count;
    float step_s;
} Times;

static Times times_of(const Floats time_s, Int count, float step_s) {
    return (Times){time_s.at, least(least(count, time_s.size), LONGEST), step_s};
}

// See `Side` in bounds.py.
typedef struct {
    Int direction;
    float longest_pause_s, softness_s, lag_s;
} Side;

// As `np.gradient`, of two values or more.
static void gradient(const float *values, Times times, float *restrict slopes) {
    Int last = times.count - 1;
    float per_step = 1 / times.step_s;
    slopes[0] = (values[1] - values[0]) * per_step;
    for (Int i = 1; i < last; i++) slopes[i] = (values[i + 1] - values[i - 1]) * (per_step / 2);
    slopes[last] = (values[last] - values[last - 1]) * per_step;
}

// Over an odd number of values. The ends are mirrored.
static void running_mean(const float *values, Int count, Int width, float *restrict means) {
    float padded[LONGEST];
    Int half = width / 2;
    memcpy(padded + half, values, count * sizeof(float));
    for (Int i = 0; i < half; i++) {
        padded[half - 1 - i] = values[i];
        padded[half + count + i] = values[count - 1 - i];
    }
    memcpy(means, padded, count * sizeof(float));
    for (Int n = 1; n < width; n++) {
        for (Int i = 0; i < count; i++) means[i] += padded[i + n];
    }
    for (Int i = 0; i < count; i++) means[i] *= 1.0f / width;
}

static float lowest_between(const float *values, Times times, float one_s, float other_s) {
    float from_s = lower(one_s, other_s), to_s = higher(one_s, other_s), lowest = INFINITY;
#pragma omp simd reduction(min : lowest)
    for (Int i = 0; i < times.count; i++) {
        bool is_within = (times.at_s[i] > from_s) & (times.at_s[i] < to_s);
        lowest = lower(lowest, values[i] + (is_within ? 0 : INFINITY));
    }
    return lowest;
}

// `mv` and `power` are (medians, leads, times). `floor` is (medians, leads): the least mean power
// of `quiet_count` points, within `reach_s` of the mark.
KERNEL void power(const Floats mv, const Floats time_s, float step_s, Int quiet_count,
                  float reach_s, float turn_s, Floats power, Floats floor) {
    Times times = times_of(time_s, mv.shape[2], step_s);
    float slope[LONGEST], curvature[LONGEST], means[LONGEST];
    for (Int row = 0; row < floor.size; row++) {
        float *own = power.at + row * mv.shape[2];
        gradient(mv.at + row * mv.shape[2], times, slope);
        gradient(slope, times, curvature);
        for (Int i = 0; i < times.count; i++) {
            float turn = turn_s * curvature[i];
            own[i] = slope[i] * slope[i] + turn * turn;
        }
        running_mean(own, times.count, quiet_count, means);
        floor.at[row] = lowest_between(means, times, -reach_s, reach_s);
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

static float from_0_to_1(float value) { return lower(higher(value, 0), 1); }

// The running total, forwards or backwards.
static void add_up(const float *values, Int count, Int direction, float *totals) {
    float total = 0;
    for (Int n = 0, i = direction > 0 ? 0 : count - 1; n < count; n++, i += direction) {
        totals[i] = total += values[i];
    }
}

// The time, walking out from the centre, by which active time most exceeds quiet time.
static float walk_s(const float *activity, Times times, Side side, float centre_s,
                    float threshold) {
    float begun[LONGEST], quiet[LONGEST], quiet_steps[LONGEST], score[LONGEST];
    float pause_per_step = times.step_s / side.longest_pause_s;
    float score_per_step = times.step_s / side.softness_s,
          steps_per_s = side.direction / times.step_s;
    for (Int i = 0; i < times.count; i++) {
        float ratio = activity[i] / threshold;
        begun[i] = from_0_to_1((times.at_s[i] - centre_s) * steps_per_s + 0.5f);
        quiet[i] = begun[i] / (1 + ratio * ratio);
    }
    add_up(quiet, times.count, side.direction, quiet_steps);
    for (Int i = 0; i < times.count; i++) {
        // Activity counts less from half the longest pause on, and not at all after it.
        float counted = from_0_to_1(2 - 2 * quiet_steps[i] * pause_per_step);
        score[i] = ((begun[i] - quiet[i]) * counted - quiet[i]) * score_per_step;
    }
    add_up(score, times.count, side.direction, score);
    float best_s = soft_best(score, begun, times.at_s, times.count);
    return best_s + side.direction * times.step_s / 2 - side.lag_s;
}

// `activity` is (medians, times), and the other arrays but `time_s` are (medians). `floor` is the
// least mean activity of `quiet_count` points, within `reach_s` on this side of the centre.
KERNEL void bounds(const Floats activity, const Floats time_s, float step_s, Int quiet_count,
                   float reach_s, const Floats centre_s, const Floats peak, float rough_share,
                   float share, Int direction, float longest_pause_s, float segment_s,
                   float softness_s, float lag_s, Floats floor, Floats threshold, Floats bound_s) {
    Times times = times_of(time_s, activity.shape[1], step_s);
    Side side = {direction, longest_pause_s, softness_s, lag_s};
    for (Int n = 0; n < bound_s.size; n++) {
        const float *own = ROW(activity, n);
        float means[LONGEST], from_s = centre_s.at[n];
        running_mean(own, times.count, quiet_count, means);
        floor.at[n] = lowest_between(means, times, from_s, from_s + direction * reach_s);
        float rough_s = walk_s(own, times, side, from_s, rough_share * peak.at[n] + floor.at[n]);
        float segment_floor = lowest_between(means, times, from_s, rough_s + direction * segment_s);
        threshold.at[n] = share * peak.at[n] + segment_floor;
        bound_s.at[n] = walk_s(own, times, side, from_s, threshold.at[n]);
    }
}
