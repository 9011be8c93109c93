#include "kernel.h"

// `beats` is (channels, beats, window) and `sizes` is (channels, beats). `spans` is (2, peaks): the
// first beat of each template, and one past its last. `templates` is (channels, peaks, window).
KERNEL void sum_templates(const Floats beats, const Floats sizes, const Ints spans,
                          Floats templates) {
    Int width = beats.shape[2];
    for (Int channel = 0; channel < beats.shape[0]; channel++) {
        for (Int peak = 0; peak < templates.shape[1]; peak++) {
            float *restrict sum = CELL(templates, channel, peak);
            memset(sum, 0, width * sizeof(float));
            for (Int beat = ROW(spans, 0)[peak]; beat < ROW(spans, 1)[peak]; beat++) {
                const float *mv = CELL(beats, channel, beat);
                float scale = 1 / ROW(sizes, channel)[beat];
#pragma omp simd
                for (Int i = 0; i < width; i++) sum[i] += scale * mv[i];
            }
            float scale = 1 / (sqrtf(dot(sum, sum, width)) + 1e-9f);
            for (Int i = 0; i < width; i++) sum[i] *= scale;
        }
    }
}

// `shapes` and `templates` are (channels, peaks, window), and the shapes are wider, so that they
// can slip against the templates. `levels` and `weights` are (channels, peaks).
KERNEL void correlate(const Floats shapes, const Floats levels, const Floats weights,
                      const Floats templates, Floats correlations) {
    Int channels = shapes.shape[0], width = templates.shape[2];
    for (Int peak = 0; peak < correlations.size; peak++) {
        float own = 0, theirs = 0, best = -INFINITY;
        for (Int channel = 0; channel < channels; channel++) {
            const float *shape = CELL(shapes, channel, peak);
            const float *usual = CELL(templates, channel, peak);
            float weight = ROW(weights, channel)[peak], level = ROW(levels, channel)[peak];
            own += weight / (level * level) * dot(shape, shape, shapes.shape[2]);
            theirs += weight * dot(usual, usual, width);
        }
        for (Int slip = 0; slip + width <= shapes.shape[2]; slip++) {
            float product = 0;
            for (Int channel = 0; channel < channels; channel++) {
                const float *slipped = CELL(shapes, channel, peak) + slip;
                float weight = ROW(weights, channel)[peak] / ROW(levels, channel)[peak];
                product += weight * dot(slipped, CELL(templates, channel, peak), width);
            }
            best = higher(best, product);
        }
        correlations.at[peak] = best / sqrtf(own * theirs + 1e-12f);
    }
}

// `mv` is (channels, peaks, window), and `weights` is (channels, peaks). Gives how far from the
// window's middle the centre of the squared energy lies. `energy` (window) is scratch space.
KERNEL void find_centres(const Floats mv, const Floats weights, Floats energy, Floats offsets) {
    Int width = energy.size;
    for (Int peak = 0; peak < offsets.size; peak++) {
        memset(energy.at, 0, width * sizeof(float));
        for (Int channel = 0; channel < mv.shape[0]; channel++) {
            const float *wave = CELL(mv, channel, peak);
            float weight = ROW(weights, channel)[peak];
            for (Int i = 0; i < width; i++) energy.at[i] += wave[i] * wave[i] * weight;
        }
        float moment = 0, total = 0;
        for (Int i = 0; i < width; i++) {
            moment += energy.at[i] * energy.at[i] * (i - width / 2);
            total += energy.at[i] * energy.at[i];
        }
        offsets.at[peak] = moment / (total + 1e-12f);
    }
}
