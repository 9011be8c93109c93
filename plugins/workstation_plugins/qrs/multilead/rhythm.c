#include "kernel.h"

// Marks the train of candidates whose evidence, less the costs of its intervals, is highest.
// `costs` is (candidates, look-back): what it costs to follow the last candidate, the last but one,
// and so on. Each may also follow any of the first `long_ago`, at the `dearest` cost.
// `scores` (candidates + 1) and `links` (2, candidates + 1) are scratch space: entry 0 is the empty
// train, and entry n the best one that ends on the nth candidate.
KERNEL void choose_train(const Doubles evidence, const Doubles costs, const Ints long_ago,
                         double dearest, Doubles scores, Ints links, Bools chosen) {
    Int *before = ROW(links, 0), *leaders = ROW(links, 1);
    scores.at[0] = before[0] = leaders[0] = 0;
    for (Int n = 1; n <= evidence.size; n++) {
        before[n] = leaders[clamped(long_ago.at[n - 1], 0, n - 1)];
        double best = scores.at[before[n]] - dearest;
        for (Int back = 1; back <= least(costs.shape[1], n - 1); back++) {
            double score = scores.at[n - back] - ROW(costs, n - 1)[back - 1];
            if (score > best) best = score, before[n] = n - back;
        }
        scores.at[n] = best + evidence.at[n - 1];
        leaders[n] = scores.at[n] > scores.at[leaders[n - 1]] ? n : leaders[n - 1];
    }
    for (Int n = leaders[evidence.size]; n; n = before[n]) chosen.at[n - 1] = true;
}
