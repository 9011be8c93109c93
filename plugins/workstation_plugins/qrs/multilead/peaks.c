#include <stdlib.h>

#include "kernel.h"

// The columns of the peaks so far. A peak that has lost to another is negative.
typedef struct {
    const float *values;
    Int *columns, count, apart;
} Peaks;

static bool is_near(Peaks peaks, Int n, Int other) {
    return other >= 0 && other < peaks.count &&
           llabs(llabs(peaks.columns[other]) - peaks.columns[n]) < peaks.apart;
}

// One that is near, taller and still standing, or -1. Of two as tall the later wins.
static Int rival_of(Peaks peaks, Int n) {
    float height = peaks.values[peaks.columns[n]];
    for (Int i = n + 1; is_near(peaks, n, i); i++) {
        if (peaks.columns[i] > 0 && peaks.values[peaks.columns[i]] >= height) return i;
    }
    for (Int i = n - 1; is_near(peaks, n, i); i--) {
        if (peaks.columns[i] > 0 && peaks.values[peaks.columns[i]] > height) return i;
    }
    return -1;
}

static void drop_around(Peaks peaks, Int n) {
    for (Int i = n + 1; is_near(peaks, n, i); i++) peaks.columns[i] = -llabs(peaks.columns[i]);
    for (Int i = n - 1; is_near(peaks, n, i); i--) peaks.columns[i] = -llabs(peaks.columns[i]);
}

// `found` is (2, half the values and one more). The peaks are left at the start of its first row,
// and their number is given. The second row holds those that wait for a rival to be settled.
KERNEL Int find_peaks(const Floats values, float lowest, Int apart, Ints found) {
    Peaks peaks = {values.at, ROW(found, 0), 0, apart};
    for (Int i = 1; i + 1 < values.size; i++) {
        float value = values.at[i];
        peaks.columns[peaks.count] = i;
        peaks.count += (value > values.at[i - 1]) & (value >= values.at[i + 1]) & (value >= lowest);
    }
    Int *waiting = ROW(found, 1), kept = 0;
    for (Int first = 0; first < peaks.count; first++) {
        waiting[0] = first;
        for (Int depth = 0; depth >= 0;) {
            Int n = waiting[depth], rival = peaks.columns[n] > 0 ? rival_of(peaks, n) : -1;
            if (rival >= 0) {
                waiting[++depth] = rival;
                continue;
            }
            if (peaks.columns[n] > 0) drop_around(peaks, n);
            depth--;
        }
    }
    for (Int n = 0; n < peaks.count; n++) {
        if (peaks.columns[n] > 0) peaks.columns[kept++] = peaks.columns[n];
    }
    return kept;
}
