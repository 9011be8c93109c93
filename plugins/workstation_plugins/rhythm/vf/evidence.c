#include "kernel.h"

// Block n begins at the column `first + n * size`. `measures` is (2, leads, blocks): the mean of
// the steps within a block over their RMS, and their sum.
KERNEL void measure_steps(const Rows mv, Int first, Int size, Floats measures) {
    for (Int lead = 0; lead < mv.count; lead++) {
        const float *values = LINE(mv, lead);
        for (Int n = 0; n < measures.shape[2]; n++) {
            Int start = most(first + n * size, 0), stop = least(first + (n + 1) * size, mv.length);
            float total = 0, energy = 0;
#pragma omp simd reduction(+ : total, energy)
            for (Int i = start + 1; i < stop; i++) {
                float step = values[i] - values[i - 1];
                total += fabsf(step);
                energy += step * step;
            }
            CELL(measures, 0, lead)[n] = total / sqrtf((size - 1) * energy + 1e-12f);
            CELL(measures, 1, lead)[n] = total;
        }
    }
}
