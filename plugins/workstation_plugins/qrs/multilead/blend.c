// Rows are channels: every lead's sharp band, then every lead's broad band. `usable` is (leads,
// columns), and a lead that is not usable has its weight multiplied by `unreadable`.

#include "kernel.h"

// `sums` is (2, columns), and the blend is left in its first row.
KERNEL void blend_roughly(const Rows envelopes, const Rows levels, const Rows clearness,
                          const Bools usable, float unreadable, float tallest, Floats sums) {
    float *height = ROW(sums, 0), *total = ROW(sums, 1);
    memset(sums.at, 0, sums.size * sizeof(float));
    for (Int channel = 0; channel < envelopes.count; channel++) {
        const uint8_t *is_usable = ROW(usable, channel % usable.shape[0]);
#pragma omp simd
        for (Int i = 0; i < envelopes.length; i++) {
            float weight = LINE(clearness, channel)[i] * (is_usable[i] ? 1 : unreadable);
            float own_height = LINE(envelopes, channel)[i] / LINE(levels, channel)[i];
            height[i] += weight * lower(own_height, tallest);
            total[i] += weight;
        }
    }
    for (Int i = 0; i < envelopes.length; i++) height[i] /= total[i];
}

// `squares` has one more row than `heights`, which is 1 between the beats. All are 0 near a beat.
KERNEL void square_between(const Rows heights, const Ints beats, Int reach, Rows squares) {
    float *between = LINE(squares, heights.count);
    for (Int i = 0; i < heights.length; i++) between[i] = 1;
    for (Int n = 0; n < beats.size; n++) {
        Int stop = least(beats.at[n] + reach + 1, heights.length);
        for (Int i = most(beats.at[n] - reach, 0); i < stop; i++) between[i] = 0;
    }
    for (Int channel = 0; channel < heights.count; channel++) {
        const float *height = LINE(heights, channel);
        float *square = LINE(squares, channel);
        for (Int i = 0; i < heights.length; i++) square[i] = height[i] * height[i] * between[i];
    }
}

// Each channel is weighed by how `alive` it is against its `power` between the beats.
// `blended` is (channels + 3, columns): the weights, the height, the noise, and a scratch row.
KERNEL void blend(const Rows power, const Rows heights, const Rows alive, const Rows levels,
                  const Bools usable, float unreadable, float tallest, float fully_alive,
                  float least_noise, float least_noise_mv, Floats blended) {
    Int channels = heights.count, count = heights.length;
    float *height = ROW(blended, channels), *noise = height + count, *total = noise + count;
    memset(height, 0, 3 * count * sizeof(float));
    for (Int channel = 0; channel < channels; channel++) {
        const uint8_t *is_usable = ROW(usable, channel % usable.shape[0]);
#pragma omp simd
        for (Int i = 0; i < count; i++) {
            float floor = least_noise_mv / LINE(levels, channel)[i];
            float doubt = LINE(power, channel)[i] + least_noise * least_noise + floor * floor;
            float weight = (lower(LINE(alive, channel)[i], fully_alive) + 0.01f) / doubt;
            weight *= is_usable[i] ? 1 : unreadable;
            ROW(blended, channel)[i] = weight;
            height[i] += weight * lower(LINE(heights, channel)[i], tallest);
            noise[i] += weight * LINE(power, channel)[i];
            total[i] += weight;
        }
    }
    for (Int row = 0; row < channels + 2; row++) {
        for (Int i = 0; i < count; i++) ROW(blended, row)[i] /= total[i];
    }
    for (Int i = 0; i < count; i++) noise[i] = sqrtf(noise[i]);
}
