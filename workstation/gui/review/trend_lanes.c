#include "kernel.h"

// The mean, highest and lowest of the known values between each two edges, as (3, columns).
KERNEL void sum_up_columns(const Floats values, const Ints edges, Floats columns) {
    for (Int column = 0; column < edges.size - 1; column++) {
        const Int stop = clamped(edges.at[column + 1], 0, values.size);
        float sum = 0, count = 0, high = NAN, low = NAN;
        for (Int n = most(edges.at[column], 0); n < stop; n++) {
            const float value = values.at[n];
            if (isnan(value)) continue;
            sum += value;
            count++;
            high = higher(high, value);
            low = lower(low, value);
        }
        ROW(columns, 0)[column] = sum / count;
        ROW(columns, 1)[column] = high;
        ROW(columns, 2)[column] = low;
    }
}
