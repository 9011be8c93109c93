#include "kernel.h"

// A row is the ST level and then fewer points than this.
enum { LONGEST = 64 };
enum { FETCHED_AHEAD = 2 };
// In samples. No mark lies so far from its beat.
static const float FARTHEST = 1 << 20;

// `mv` is (leads, samples), and `uv` is (rows, 1 + points), whose first column is left alone. The
// point lies after J by `of_qrs` of the QRS's width and `of_span` of the span, both (points). The
// others are (rows), with times in samples from the beat's mark.
KERNEL void sample(const Floats mv, const Ints lead, const Ints sample, const Floats j,
                   const Floats qrs, const Floats span, const Floats iso_uv, const Floats of_qrs,
                   const Floats of_span, Floats uv) {
    Int count = least(of_qrs.size, LONGEST), last = mv.shape[1] - 1;
    for (Int row = 0; row < lead.size; row++) {
        Int coming = least(row + FETCHED_AHEAD, lead.size - 1);
        Int reach = lower(higher(j.at[coming] + span.at[coming], 0), FARTHEST);
        fetch(ROW(mv, lead.at[coming]), mv.shape[1], sample.at[coming], reach);

        int32_t whole[LONGEST];
        float part[LONGEST], before[LONGEST], after[LONGEST];
        for (Int i = 0; i < count; i++) {
            float offset = j.at[row] + of_qrs.at[i] * qrs.at[row] + of_span.at[i] * span.at[row];
            offset = lower(higher(offset, -FARTHEST), FARTHEST);
            whole[i] = (int32_t)floorf(offset);
            part[i] = offset - whole[i];
        }
        const float *own = ROW(mv, lead.at[row]);
        for (Int i = 0; i < count; i++) {
            Int at = clamped(sample.at[row] + whole[i], 0, last);
            before[i] = own[at];
            after[i] = own[least(at + 1, last)];
        }
        for (Int i = 0; i < count; i++) {
            float between = before[i] + part[i] * (after[i] - before[i]);
            ROW(uv, row)[1 + i] = 1000 * between - iso_uv.at[row];
        }
    }
}

// `values` and `means` are (rows, columns), and `place` is (rows), rising. Each mean is of the rows
// whose place is within `reach` of its own.
KERNEL void running_means(const Floats values, const Ints place, Int reach, Floats means) {
    Int count = least(values.shape[1], LONGEST), first = 0, stop = 0;
    double sums[LONGEST] = {0};
    for (Int row = 0; row < place.size; row++) {
        for (; stop < place.size && place.at[stop] <= place.at[row] + reach; stop++) {
            for (Int i = 0; i < count; i++) sums[i] += ROW(values, stop)[i];
        }
        for (; first < row && place.at[first] < place.at[row] - reach; first++) {
            for (Int i = 0; i < count; i++) sums[i] -= ROW(values, first)[i];
        }
        double share = 1.0 / (stop - first);
        for (Int i = 0; i < count; i++) ROW(means, row)[i] = sums[i] * share;
    }
}
