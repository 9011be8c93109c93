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
