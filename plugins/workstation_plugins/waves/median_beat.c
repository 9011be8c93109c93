#include "kernel.h"

// Of one beat at its `count` places, less another at its own.
static float variance_apart(const float *mv, const Int *places, const float *other_mv,
                            const Int *other_places, Int count) {
    float sum = 0, squares = 0;
    for (Int i = 0; i < count; i++) {
        float apart = mv[places[i]] - other_mv[other_places[i]];
        sum += apart;
        squares += apart * apart;
    }
    return squares / count - (sum / count) * (sum / count);
}

// `mv` is (medians, leads, times), `places` is (medians, places), and `others` is (medians,
// others). `variance` is (medians, others, leads): that of each median less each of its others.
KERNEL void variances_apart(const Floats mv, const Ints places, const Ints others,
                            Floats variance) {
    for (Int median = 0; median < others.shape[0]; median++) {
        for (Int n = 0; n < others.shape[1]; n++) {
            Int other = ROW(others, median)[n];
            float *own = CELL(variance, median, n);
            for (Int lead = 0; lead < mv.shape[1]; lead++) {
                own[lead] =
                    variance_apart(CELL(mv, median, lead), ROW(places, median),
                                   CELL(mv, other, lead), ROW(places, other), places.shape[1]);
            }
        }
    }
}
