#include "kernel.h"

static bool repeats(const Floats mv, const Bools usable, Int i) {
    return mv.at[i] == mv.at[i - 1] && usable.at[i];
}

// Finds the plateaus of one lead, of `shortest` samples or more, which must be at least two, and
// gives their number. `bounds` is (samples / shortest, 2), for each start and stop.
KERNEL Int plateaus(const Floats mv, const Bools usable, Int shortest, Ints bounds) {
    Int count = 0;
    // Any plateau that is long enough holds one of the samples that are looked at.
    for (Int look = shortest - 1; look < mv.size; look += shortest - 1) {
        if (!repeats(mv, usable, look)) continue;
        Int start = look - 1, stop = look + 1;
        while (start > 0 && repeats(mv, usable, start)) start--;
        while (stop < mv.size && repeats(mv, usable, stop)) stop++;
        if (stop - start >= shortest) {
            ROW(bounds, count)[0] = start;
            ROW(bounds, count++)[1] = stop;
        }
        look = stop;
    }
    return count;
}
