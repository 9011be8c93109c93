#include "kernel.h"

// A complex number is two floats, as in numpy. A block is fitted with at most so many shapes.
enum { SHAPES = 16, FETCHED_AHEAD = 4 };
static const float TINY = 1e-12f;

static bool are_all(const uint8_t *flags, Int count) { return !memchr(flags, 0, count); }

// `mv` and `usable` are (leads, samples), and `first` is (blocks). A block's differences, for which
// `steps` is scratch space, times `fitting` give SHAPES orthonormal parts and then SHAPES
// amplitudes. `fitted_mv` is (frequencies, leads, blocks, 2) and `weight` is (leads, blocks). Both
// stay zero where a block is not wholly usable.
KERNEL void fit(const Rows mv, const Bools usable, const Ints first, const Floats fitting,
                float quietest_mv, Floats steps, Floats fitted_mv, Floats weight) {
    Int length = steps.size + 1;
    for (Int lead = 0; lead < mv.count; lead++) {
        for (Int block = 0; block < first.size; block++) {
            Int start = first.at[block];
            if (start < 0 || start + length > mv.length) continue;
            // Blocks that lie apart would each wait for memory.
            Int later = first.at[least(block + FETCHED_AHEAD, first.size - 1)];
            fetch(LINE(mv, lead), mv.length, later, length);
            if (!are_all(ROW(usable, lead) + start, length)) continue;
            const float *own = LINE(mv, lead) + start;
            // Differences hold no offset, and little of the P and T waves.
            for (Int i = 0; i < steps.size; i++) steps.at[i] = own[i + 1] - own[i];
            float parts[2 * SHAPES], *fitted = parts + SHAPES;
            product(steps.at, steps.size, fitting.at, 2 * SHAPES, parts);
            float left = higher(dot(steps.at, steps.at, steps.size) - dot(parts, parts, SHAPES), 0);
            ROW(weight, lead)[block] = 1 / (left / length + quietest_mv * quietest_mv);
            for (Int n = 0; n < fitted_mv.shape[0]; n++) {
                memcpy(CELL(fitted_mv, n, lead) + 2 * block, fitted + 2 * n, 2 * sizeof(float));
            }
        }
    }
}

// A block's quantities are held in a `Four`, so that one running mean serves them all.
typedef double Sums __attribute__((vector_size(32)));

// Over an odd number of blocks around each, with zeros beyond the ends.
static void running_mean(const Four *values, Int count, Int width, Four *restrict means) {
    Sums sums = {0};
    for (Int i = -(width / 2); i < count; i++) {
        Int newest = i + width / 2, gone = newest - width;
        Sums change = {0};
        if (newest < count) change += __builtin_convertvector(values[newest], Sums);
        if (gone >= 0) change -= __builtin_convertvector(values[gone], Sums);
        sums += change;
        if (i >= 0) means[i] = __builtin_convertvector(sums * (1.0 / width), Four);
    }
}

typedef struct {
    float real, imaginary;
} Complex;

static Complex complex_at(const float *values, Int i) {
    return (Complex){values[2 * i], values[2 * i + 1]};
}

static float power_of(Complex z) { return z.real * z.real + z.imaginary * z.imaginary; }

static Complex turned_back(Complex z, Complex by) {
    return (Complex){z.real * by.real + z.imaginary * by.imaginary,
                     z.imaginary * by.real - z.real * by.imaginary};
}

// `fitted_mv` is (leads, blocks, 2), `weight` is (leads, blocks), and `phasor` is (blocks, 2).
// `scratch` is (3, blocks, 4). The first two columns of `turned`, (blocks, 4), are a complex number
// whose angle is the phase gained on the phasor in `lag` blocks.
KERNEL void drift(const Floats fitted_mv, const Floats weight, const Floats phasor, Floats scratch,
                  Int lag, Int steady_blocks, Floats turned) {
    Int count = weight.shape[1];
    Four *weighted = (Four *)scratch.at, *near = weighted + count, *total = near + count;
    memset(total, 0, count * sizeof(Four));
    for (Int lead = 0; lead < weight.shape[0]; lead++) {
        for (Int i = 0; i < count; i++) {
            Complex mv = turned_back(complex_at(ROW(fitted_mv, lead), i), complex_at(phasor.at, i));
            weighted[i] = ROW(weight, lead)[i] * (Four){mv.real, mv.imaginary};
        }
        running_mean(weighted, count, lag, near);
        for (Int i = lag; i < count; i++) {
            Complex gain = turned_back((Complex){near[i][0], near[i][1]},
                                       (Complex){near[i - lag][0], near[i - lag][1]});
            total[i] += (Four){gain.real, gain.imaginary};
        }
    }
    running_mean(total, count, steady_blocks, (Four *)turned.at);
}

// The weighted mean of the fits against the phasor, where it is too large and too steady to be
// noise or ECG. The arrays are as for `drift`, and `steady_mv` is as `fitted_mv`.
KERNEL void steady_part(const Floats fitted_mv, const Floats weight, const Floats phasor,
                        Floats scratch, Int amplitude_blocks, Int steady_blocks,
                        float certain_ratio, float smallest_mv, Floats steady_mv) {
    Int count = weight.shape[1];
    Four *own = (Four *)scratch.at, *near = own + count, *far = near + count;
    for (Int lead = 0; lead < weight.shape[0]; lead++) {
        const float *weights = ROW(weight, lead);
        float *steady = ROW(steady_mv, lead);
        for (Int i = 0; i < count; i++) {
            Complex mv = turned_back(complex_at(ROW(fitted_mv, lead), i), complex_at(phasor.at, i));
            own[i] = weights[i] * (Four){mv.real, mv.imaginary, 1};  // The third sums the weights.
        }
        running_mean(own, count, amplitude_blocks, far);
        running_mean(far, count, amplitude_blocks, near);
        for (Int i = 0; i < count; i++) {
            Complex mv = turned_back(complex_at(ROW(fitted_mv, lead), i), complex_at(phasor.at, i));
            float total = near[i][2] + TINY;
            Complex mean = {near[i][0] / total, near[i][1] / total};
            Complex miss = {mv.real - mean.real, mv.imaginary - mean.imaginary};
            float power = total * power_of(mean), scatter = weights[i] * power_of(miss);
            float seen = weights[i] > 0;
            own[i] = (Four){power, scatter, seen, total};
            steady[2 * i] = mean.real, steady[2 * i + 1] = mean.imaginary;
        }
        running_mean(own, count, steady_blocks, far);
        for (Int i = 0; i < count; i++) {
            float power = far[i][0], scatter = far[i][1], seen = far[i][2], total = far[i][3];
            // Beside a gap or an end there are fewer blocks, which agree more easily by chance.
            float chance = certain_ratio * scatter / (amplitude_blocks * (seen + TINY));
            float floor = higher(chance, smallest_mv * smallest_mv * total);
            float share = lower(higher(power / (floor + TINY) - 1, 0), 1);
            steady[2 * i] *= share, steady[2 * i + 1] *= share;
        }
    }
}
