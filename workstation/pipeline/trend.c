#include "medians.h"

// Levels in rising order.
typedef struct {
    float *uv;
    Int count;
} Levels;

// Keeps the order. It has no branch, since the processor could not predict one.
static void insert(Levels *levels, float uv) {
    for (Int i = 0; i < levels->count; i++) {
        float own = levels->uv[i];
        levels->uv[i] = lower(own, uv);
        uv = higher(own, uv);
    }
    levels->uv[levels->count++] = uv;
}

static float median(Levels levels) {
    return (levels.uv[(levels.count - 1) / 2] + levels.uv[levels.count / 2]) / 2;
}

// From the lowest to the highest, without so many at either end.
static float spread_uv(Levels levels, Int outer) {
    return levels.uv[levels.count - 1 - outer] - levels.uv[outer];
}

static Levels middle_half(Levels levels) {
    Int outer = (levels.count + 1) / 4;
    return (Levels){levels.uv + outer, levels.count - 2 * outer};
}

static float mean(Levels levels) {
    double sum = 0;
    for (Int i = 0; i < levels.count; i++) sum += levels.uv[i];
    return sum / levels.count;
}

// The larger of two clusters of levels, if there are two. The first beat settles a tie, so that
// every lead takes the same side.
static Levels larger_cluster(Levels all, float apart_uv, float first_uv) {
    Levels middle = middle_half(all);
    const float *below = middle.uv;
    float gap_uv = 0;
    for (const float *uv = middle.uv; uv < middle.uv + middle.count - 1; uv++) {
        if (uv[1] - uv[0] > gap_uv) gap_uv = uv[1] - uv[0], below = uv;
    }
    if (!(gap_uv > higher(spread_uv(all, all.count / 8) - gap_uv, apart_uv))) return all;
    Levels low = {all.uv, below + 1 - all.uv}, high = {all.uv + low.count, all.count - low.count};
    return high.count + (first_uv > *below) > low.count ? high : low;
}

// The known levels of some beats. Those outside the usual group are left out where their level
// differs, and `first_uv` is the first beat's, unless that is one of them.
static Levels of_one_shape(const float *uv, const Int *beats, const Int *groups, Int count,
                           Int usual_group, Int fewest, float apart_uv, Floats scratch,
                           float *first_uv) {
    Levels usual = {ROW(scratch, 0)}, other = {ROW(scratch, 1)};
    for (Int n = 0; n < count; n++) {
        if (isnan(uv[beats[n]])) continue;
        insert(groups[n] == usual_group ? &usual : &other, uv[beats[n]]);
    }
    bool are_mixed = usual.count >= fewest && other.count;
    bool differ = are_mixed && fabsf(median(usual) - median(other)) > apart_uv;
    for (Int n = 0; n < other.count && !differ; n++) insert(&usual, other.uv[n]);
    *first_uv = count && (groups[0] == usual_group || !differ) ? uv[beats[0]] : NAN;
    return usual;
}

// `level_uv` is (leads, beats). `trusted` lists the beats that count, and `group` has their groups.
// A point has those from its `first` to its `stop`. `error_share` turns the spread of so many
// levels into an error. `scratch` is (2, most beats of a point), and the results are (leads,
// points).
KERNEL void levels(const Rows level_uv, const Ints trusted, const Ints group, const Ints first,
                   const Ints stop, Int fewest, float apart_uv, const Doubles error_share,
                   Floats scratch, Floats st_uv, Floats error_uv) {
    for (Int point = 0; point < first.size; point++) {
        const Int *beats = trusted.at + first.at[point], *groups = group.at + first.at[point];
        Int count = stop.at[point] - first.at[point], usual_group = commonest(groups, count);
        for (Int lead = 0; lead < level_uv.count; lead++) {
            float first_uv;
            Levels own = of_one_shape(LINE(level_uv, lead), beats, groups, count, usual_group,
                                      fewest, apart_uv, scratch, &first_uv);
            ROW(st_uv, lead)[point] = ROW(error_uv, lead)[point] = NAN;
            if (own.count < fewest) continue;
            // Taken before the next step, so that a point with two levels shows as uncertain.
            ROW(error_uv, lead)[point] = error_share.at[own.count] * spread_uv(own, own.count / 6);
            // One group can hold two patterns as well.
            if (own.count >= 2 * fewest) own = larger_cluster(own, apart_uv, first_uv);
            ROW(st_uv, lead)[point] = mean(middle_half(own));
        }
    }
}

// `rr_s` is (beats), and the others are (points). NaN where too little of the rhythm is known.
KERNEL void rates(const Doubles rr_s, const Ints first, const Ints stop, double least_s,
                  Doubles rate_bpm) {
    for (Int point = 0; point < first.size; point++) {
        double total_s = 0, count = 0;
        for (Int beat = first.at[point]; beat < stop.at[point]; beat++) {
            if (!isnan(rr_s.at[beat])) total_s += rr_s.at[beat], count++;
        }
        rate_bpm.at[point] = total_s >= least_s ? 60 * count / total_s : NAN;
    }
}
