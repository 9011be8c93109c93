#include "kernel.h"

// A median beat has fewer points than this, at any rate of recording.
enum { LONGEST = 320 };
static const float TINY = 1e-9f;

// Against the isoelectric level, and held at the level of the ST segment before that begins.
static void without_qrs(const float *mv, Int count, Int iso, Int st, float *restrict held) {
    for (Int i = 0; i < st; i++) held[i] = mv[st] - mv[iso];
    for (Int i = st; i < count; i++) held[i] = mv[i] - mv[iso];
}

// `mv` is (medians, leads, times), `lead_weights` is (medians, leads), and `iso` and `st` are
// (medians). The results are (medians, tried), for the times from `first` on, over all leads:
// how far the signal lies from its mean over the last `descent` times, how far it moves in the
// next `rest`, and how far it has come beyond the isoelectric level.
KERNEL void movements(const Floats mv, const Floats lead_weights, const Ints iso, const Ints st,
                      Int first, Int descent, Int rest, Floats descent_mv, Floats unrest_mv,
                      Floats overshoot_mv) {
    Int count = least(mv.shape[2], LONGEST), tried = descent_mv.shape[1];
    for (Int median = 0; median < mv.shape[0]; median++) {
        float falls[LONGEST] = {0}, moves[LONGEST] = {0}, overshoots[LONGEST] = {0};
        for (Int lead = 0; lead < mv.shape[1]; lead++) {
            float held[LONGEST], sums[LONGEST], weight = ROW(lead_weights, median)[lead];
            without_qrs(CELL(mv, median, lead), count, clamped(iso.at[median], 0, count - 1),
                        clamped(st.at[median], 0, count - 1), held);
            const float *level = held + first;
            float sum = 0;
            for (Int i = -descent; i < 0; i++) sum += level[i];
            for (Int i = 0; i < tried; i++) sums[i] = sum += level[i] - level[i - descent];
            for (Int i = 0; i < tried; i++) {
                float fall = sums[i] / descent - level[i], move = level[i + rest] - level[i];
                falls[i] += weight * fall * fall;
                moves[i] += weight * move * move;
                overshoots[i] -= weight * fall * level[i];
            }
        }
        for (Int i = 0; i < tried; i++) {
            ROW(descent_mv, median)[i] = sqrtf(falls[i]);
            ROW(unrest_mv, median)[i] = sqrtf(moves[i]);
            ROW(overshoot_mv, median)[i] = higher(overshoots[i] / (sqrtf(falls[i]) + TINY), 0);
        }
    }
}
