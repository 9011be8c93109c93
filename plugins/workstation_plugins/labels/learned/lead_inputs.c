// The network was fitted to these values in this order, so neither may change without a new fit.
//
// Eight beats are described at a time: each `Eight` holds one value of all of them. The loops
// are kept rolled up, which is as fast and halves the time that compiling takes.

#include "exponentials.h"

// No vector is passed to a function outside this file.
#pragma GCC diagnostic ignored "-Wpsabi"

// Places in a trace: see TIMES_S. The T wave is measured from the level at the start of the QRS.
enum { TIMES = 42, QRS_START = 9, QRS_TIMES = 27, T_START = 34, LEVEL_TIMES = 3, P_TIMES = 10 };
enum { REACHES = 4, INPUTS = 89 };

static inline Eight size_of(Eight x) { return (Eight)((EightBits)x & 0x7fffffff); }

static inline Eight with_sign_of(Eight size, Eight x) {
    return (Eight)((EightBits)size | ((EightBits)x & 0x80000000));
}

static inline Eight root(Eight x) {
    for (int n = 0; n < 8; n++) x[n] = sqrtf(x[n]);
    return x;
}

static inline Eight log_of(Eight x) {
    for (int n = 0; n < 8; n++) x[n] = logarithm(x[n]);
    return x;
}

static inline Eight sum_of(const Eight *values, Int count) {
    Eight sum = {0};
#pragma GCC unroll 1
    for (Int i = 0; i < count; i++) sum += values[i];
    return sum;
}

// A part of a trace, in units of the usual QRS.
typedef struct {
    Eight at[QRS_TIMES];
    Eight energy;  // The mean square, and the floor
    int count;
    float floor;
} Wave;

// The scale, the floors and the places with which waves are taken from traces.
typedef struct {
    Eight scale;
    float qrs_floor, p_floor, t_floor;
    const Int *p_places;  // (P_TIMES)
    const Int *beyond;    // (REACHES, 2): where the slopes beyond each reach start and stop
} Gauge;

static inline void set_wave(Wave *wave, const Eight *values, int count, Eight level, Eight scale,
                            float floor) {
    Eight squares = {0};
#pragma GCC unroll 1
    for (int i = 0; i < count; i++) {
        wave->at[i] = (values[i] - level) * scale;
        squares += wave->at[i] * wave->at[i];
    }
    wave->energy = squares / (float)count + floor;
    wave->count = count;
    wave->floor = floor;
}

static inline void set_qrs(Wave *qrs, const Eight *trace, const Gauge *gauge) {
    Eight mean = sum_of(trace + QRS_START, QRS_TIMES) / (float)QRS_TIMES;
    set_wave(qrs, trace + QRS_START, QRS_TIMES, mean, gauge->scale, gauge->qrs_floor);
}

// The P wave, less the straight line that fits it best.
static inline void set_p(Wave *p, const Eight *trace, const Gauge *gauge) {
    Eight values[P_TIMES], tilt = {0};
    float middle = (P_TIMES - 1) / 2.0f, squares = P_TIMES * (P_TIMES * P_TIMES - 1) / 12.0f;
    for (int i = 0; i < P_TIMES; i++) tilt += trace[gauge->p_places[i]] * ((i - middle) / squares);
    for (int i = 0; i < P_TIMES; i++) values[i] = trace[gauge->p_places[i]] - tilt * (i - middle);
    Eight mean = sum_of(values, P_TIMES) / (float)P_TIMES;
    set_wave(p, values, P_TIMES, mean, gauge->scale, gauge->p_floor);
}

static inline void set_t(Wave *t, const Eight *trace, const Gauge *gauge) {
    Eight level = sum_of(trace + QRS_START, LEVEL_TIMES) / (float)LEVEL_TIMES;
    set_wave(t, trace + T_START, TIMES - T_START, level, gauge->scale, gauge->t_floor);
}

static inline void set_slope(Wave *slope, const Wave *wave) {
    Eight squares = {0};
    slope->count = wave->count - 1;
#pragma GCC unroll 1
    for (int i = 0; i < slope->count; i++) {
        slope->at[i] = wave->at[i + 1] - wave->at[i];
        squares += slope->at[i] * slope->at[i];
    }
    slope->energy = squares / (float)slope->count + wave->floor;
    slope->floor = wave->floor;
}

typedef struct {
    Wave qrs, slope, p, t;
} Waves;

static inline void set_waves(Waves *waves, const Eight *trace, const Gauge *gauge) {
    set_qrs(&waves->qrs, trace, gauge);
    set_slope(&waves->slope, &waves->qrs);
    set_p(&waves->p, trace, gauge);
    set_t(&waves->t, trace, gauge);
}

// What makes the usual QRS upright, and about 1 in size.
static Eight scale_of(const Eight *usual, float small_mv) {
    Wave qrs;
    set_qrs(&qrs, usual, &(Gauge){.scale = (Eight){0} + 1, .qrs_floor = small_mv * small_mv});
    Eight skew = {0};
#pragma GCC unroll 1
    for (int i = 0; i < QRS_TIMES; i++) skew += qrs.at[i] * qrs.at[i] * qrs.at[i];
    return with_sign_of(1 / root(qrs.energy), skew);
}

// The noise before the QRS, as the log energy of the second differences.
static Eight roughness_of(const Eight *trace, const Gauge *gauge) {
    Wave line, slope, bend;
    set_wave(&line, trace, QRS_START, (Eight){0}, gauge->scale, gauge->p_floor);
    set_slope(&slope, &line);
    set_slope(&bend, &slope);
    return log_of(bend.energy);
}

static inline Eight energy_apart(const Wave *wave, const Wave *other) {
    Eight squares = {0};
#pragma GCC unroll 1
    for (int i = 0; i < wave->count; i++) {
        squares += (wave->at[i] - other->at[i]) * (wave->at[i] - other->at[i]);
    }
    return squares / (float)wave->count + wave->floor;
}

static inline Eight log_distance(const Wave *wave, const Wave *other) {
    return log_of(energy_apart(wave, other));
}

// Each `put` writes some values, and gives the place for the next.

// Their correlation, and the size of their difference.
static inline Eight *put_likeness(Eight *out, const Wave *wave, const Wave *other) {
    Eight apart = energy_apart(wave, other) + other->floor;
    *out++ = (wave->energy + other->energy - apart) / (2 * root(wave->energy * other->energy));
    *out++ = log_of(apart);
    return out;
}

// The same, and the ratio of their sizes.
static inline Eight *put_comparison(Eight *out, const Wave *wave, const Wave *other) {
    out = put_likeness(out, wave, other);
    *out++ = log_of(wave->energy / other->energy);
    return out;
}

// Size over slope, and the shares of the slope that lie far from the middle.
static inline Eight *put_width(Eight *out, const Waves *waves, const Gauge *gauge) {
    Eight so_far[QRS_TIMES];
    so_far[0] = (Eight){0};
#pragma GCC unroll 1
    for (int i = 1; i < QRS_TIMES; i++) so_far[i] = so_far[i - 1] + size_of(waves->slope.at[i - 1]);
    *out++ = log_of(waves->qrs.energy / waves->slope.energy);
    for (const Int *ends = gauge->beyond; ends < gauge->beyond + 2 * REACHES; ends += 2) {
        *out++ = (so_far[ends[1]] - so_far[ends[0]]) / (so_far[QRS_TIMES - 1] + gauge->qrs_floor);
    }
    return out;
}

// The inverse hyperbolic sine of every other value.
static inline Eight *put_outline(Eight *out, const Wave *wave) {
#pragma GCC unroll 1
    for (int i = 0; i < wave->count; i += 2) {
        Eight x = wave->at[i];
        *out++ = with_sign_of(log_of(size_of(x) + root(x * x + 1)), x);
    }
    return out;
}

typedef struct {
    Eight beat[TIMES], usual[TIMES], slow[TIMES], nearest[TIMES], group[TIMES], trust;
} Traces;

// Leaves the beats' own waves in `own`.
static void describe(const Traces *traces, const Gauge *gauge, const Waves *before, Waves *own,
                     Eight *out) {
    Waves usual, group;
    Wave nearest_qrs, slow_p;
    set_waves(own, traces->beat, gauge);
    set_waves(&usual, traces->usual, gauge);
    set_waves(&group, traces->group, gauge);
    set_qrs(&nearest_qrs, traces->nearest, gauge);
    set_p(&slow_p, traces->slow, gauge);

    // Shape
    out = put_comparison(out, &own->qrs, &usual.qrs);
    out = put_comparison(out, &group.qrs, &usual.qrs);
    out = put_comparison(out, &own->slope, &usual.slope);
    out = put_comparison(out, &own->t, &usual.t);
    out = put_comparison(out, &group.t, &usual.t);
    *out++ = log_distance(&own->qrs, &nearest_qrs);
    *out++ = log_distance(&own->qrs, &group.qrs);
    *out++ = log_distance(&own->qrs, &before->qrs);
    *out++ = (Eight){0};  // The same for the beat after, which the caller fills in
    out = put_width(out, own, gauge);
    out = put_width(out, &group, gauge);

    // P wave
    out = put_comparison(out, &own->p, &usual.p);
    out = put_likeness(out, &own->p, &slow_p);
    out = put_comparison(out, &group.p, &usual.p);
    out = put_likeness(out, &own->p, &before->p);

    // Setting
    out = put_width(out, &usual, gauge);
    *out++ = log_of(usual.p.energy);
    out = put_comparison(out, &slow_p, &usual.p);
    *out++ = log_distance(&own->qrs, &usual.qrs);
    *out++ = log_distance(&own->p, &usual.p);
    *out++ = log_distance(&own->t, &usual.t);
    *out++ = roughness_of(traces->beat, gauge);
    *out++ = traces->trust;

    out = put_outline(put_outline(out, &own->qrs), &own->t);
    put_outline(put_outline(out, &usual.qrs), &usual.t);
}

static inline void fill_lane(Eight *values, int lane, const float *trace, int start, int stop) {
#pragma GCC unroll 4
    for (int t = start; t < stop; t++) ((float *)(values + t))[lane] = trace[t];
}

// beat_mv, usual_mv, slow_mv: (beats, leads, TIMES); groups_mv: (groups, leads, TIMES);
// nearest, group: (beats), and a beat in no group stands for its own; trust: (beats, leads);
// inputs: (beats, leads, INPUTS)
KERNEL void lead_inputs(const Floats beat_mv, const Floats usual_mv, const Floats slow_mv,
                        const Floats groups_mv, const Ints nearest, const Ints group,
                        const Floats trust, const Ints p_places, const Ints beyond,
                        float small_qrs_mv, float qrs_floor, float p_floor, float t_floor,
                        Floats inputs) {
    Int beats = trust.shape[0], lane_beats = (beats + 7) / 8, last_group = groups_mv.shape[0] - 1;
    Gauge gauge = {{0}, qrs_floor, p_floor, t_floor, p_places.at, beyond.at};
    Traces traces;
    Waves waves[2];
    Eight out[INPUTS];
    for (Int lead = 0; lead < trust.shape[1] && beats; lead++) {
        // Each lane works through an eighth of the beats. It starts one early, to have a beat
        // before.
        for (Int step = -1; step < lane_beats; step++) {
            for (int lane = 0; lane < 8; lane++) {
                Int beat = clamped(lane * lane_beats + step, 0, beats - 1);
                Int own = least(group.at[beat], last_group);
                Int near = clamped(nearest.at[beat], 0, last_group);
                const float *mv = CELL(beat_mv, beat, lead);
                fill_lane(traces.beat, lane, mv, 0, TIMES);
                fill_lane(traces.usual, lane, CELL(usual_mv, beat, lead), 0, TIMES);
                fill_lane(traces.slow, lane, CELL(slow_mv, beat, lead), 0, T_START);
                fill_lane(traces.nearest, lane, CELL(groups_mv, near, lead), QRS_START, TIMES);
                fill_lane(traces.group, lane, own < 0 ? mv : CELL(groups_mv, own, lead), 0, TIMES);
                traces.trust[lane] = *CELL(trust, beat, lead);
            }
            gauge.scale = scale_of(traces.usual, small_qrs_mv);
            Waves *own = waves + (step & 1), *before = step < 0 ? own : waves + (~step & 1);
            describe(&traces, &gauge, before, own, out);
            for (int lane = 0; lane < 8 && step >= 0 && lane * lane_beats + step < beats; lane++) {
                float *row = CELL(inputs, lane * lane_beats + step, lead);
#pragma GCC unroll 4
                for (int i = 0; i < INPUTS; i++) row[i] = ((float *)(out + i))[lane];
            }
        }
    }
}
