#include "medians.h"

// A median beat has no more points than this.
enum { LONGEST = 128 };

// The beats of one step.
typedef struct {
    Int count, beats[MOST_ROWS], groups[MOST_ROWS];
} Chosen;

static Chosen spread_over(const Int *beats, Int count, Int most_beats, const Ints group) {
    Chosen chosen = {.count = least(count, least(most_beats, MOST_ROWS))};
    for (Int n = 0; n < chosen.count; n++) {
        chosen.beats[n] = beats[n * count / chosen.count];
        chosen.groups[n] = group.at[chosen.beats[n]];
    }
    return chosen;
}

// Those that have a level. Of them only the commonest shape, where that leaves enough.
static Chosen known_in(const float *iso_uv, const Chosen *all, Int usual_group, Int fewest) {
    Chosen known = {0}, usual = {0};
    for (Int n = 0; n < all->count; n++) {
        if (!isfinite(iso_uv[all->beats[n]])) continue;
        known.beats[known.count++] = all->beats[n];
        if (all->groups[n] == usual_group) usual.beats[usual.count++] = all->beats[n];
    }
    return usual.count >= fewest ? usual : known;
}

// `mv` is (leads, samples), `iso_uv` is (leads, beats), and `sample` and `group` are (beats). The
// beats of a step are those of `rows` between two `bounds`. Each is read at `offsets` from its
// sample. `uv` is (leads, steps, offsets), and is left alone where a step has too few beats.
KERNEL void medians(const Rows mv, const Ints sample, const Ints group, const Floats iso_uv,
                    const Ints rows, const Ints bounds, const Ints offsets, Int fewest,
                    Int most_beats, Floats uv) {
    Int width = least(offsets.size, LONGEST);
    float beats_uv[MOST_ROWS][LONGEST];
    for (Int step = 0; step < bounds.size - 1; step++) {
        Int first = bounds.at[step];
        Chosen all = spread_over(rows.at + first, bounds.at[step + 1] - first, most_beats, group);
        Int usual_group = commonest(all.groups, all.count);
        for (Int lead = 0; lead < mv.count; lead++) {
            Chosen own = known_in(ROW(iso_uv, lead), &all, usual_group, fewest);
            if (own.count < most(fewest, 1)) continue;
            Stack stack = {0};
            for (Int n = 0; n < own.count; n++) {
                for (Int i = 0; i < width; i++) {
                    Int at = clamped(sample.at[own.beats[n]] + offsets.at[i], 0, mv.length - 1);
                    beats_uv[n][i] = 1000 * LINE(mv, lead)[at];
                }
                add_row(&stack, beats_uv[n], ROW(iso_uv, lead)[own.beats[n]]);
            }
            median_row(stack, width, CELL(uv, lead, step));
        }
    }
}
