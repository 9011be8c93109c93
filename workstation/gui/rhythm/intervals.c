#include "kernel.h"

// Each interval against the mean of the known ones among the `recent` before it.
KERNEL void percent_of_recent(const Floats rr_ms, Int recent, Floats percent) {
    double sum = 0;
    Int count = 0;
    for (Int beat = 0; beat < rr_ms.size; beat++) {
        const float own = rr_ms.at[beat], leaving = beat < recent ? NAN : rr_ms.at[beat - recent];
        percent.at[beat] = count ? 100 * own * count / sum : NAN;
        if (!isnan(own)) sum += own, count++;
        if (!isnan(leaving)) sum -= leaving, count--;
    }
}
