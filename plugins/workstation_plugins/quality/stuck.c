#include "kernel.h"

static bool repeats(const Floats mv, const Bools usable, Int i) {
    return mv.at[i] == mv.at[i - 1] && usable.at[i];
}

// Of one lead. `bounds` is (samples / shortest, 2), for each start and stop. Gives their number.
KERNEL Int plateaus(const Floats mv, const Bools usable, Int shortest, Ints bounds) {
    Int count = 0;
    // No plateau fits between two looks.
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
