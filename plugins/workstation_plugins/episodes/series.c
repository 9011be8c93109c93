#include "kernel.h"

// Both arrays are (points). Each mean is of the known values among `count` centred on its own.
KERNEL void running_mean(const Doubles values, Int count, Doubles means) {
    double sum = 0, known = 0;
    for (Int newest = 0, i = -((count - 1) / 2); i < values.size; newest++, i++) {
        Int gone = newest - count;
        if (newest < values.size && !isnan(values.at[newest])) sum += values.at[newest], known++;
        if (gone >= 0 && !isnan(values.at[gone])) sum -= values.at[gone], known--;
        if (i >= 0) means.at[i] = isnan(values.at[i]) ? NAN : sum / known;
    }
}

KERNEL double held(const Doubles values, Int count) {
    if (values.size < count) return 0;
    double highest = -INFINITY;
    for (Int first = 0; first + count <= values.size; first++) {
        double lowest = INFINITY;
        for (Int i = first; i < first + count; i++) lowest = fmin(lowest, values.at[i]);
        highest = fmax(highest, lowest);
    }
    return highest;
}
