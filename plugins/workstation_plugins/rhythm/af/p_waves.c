// The features that the network was fitted to, so the numbers here change only with its weights.

#include "exponentials.h"

static const float TINY_MV = 1e-4f;
enum { MOST_POINTS = 32, WINDOWS = 3, WIDTH = 12 };
// The places of a beat's features, and then of those that each window adds.
enum { KNOWN, FLUTTER_SHARE, ROUGHNESS, OF_WINDOWS };
enum { SIZE, STEADINESS, LIKENESS, PER_WINDOW };

static float length_of(const float *values, Int count) {
    float sum = 0;
    for (Int i = 0; i < count; i++) sum += values[i] * values[i];
    return sqrtf(sum);
}

// The share of the power that the waves of `flutter` account for.
static float flutter_share(const float *slopes, const Floats flutter) {
    float parts = 0, whole = length_of(slopes, flutter.shape[1]) + TINY_MV;
    for (Int wave = 0; wave < flutter.shape[0]; wave++) {
        float part = dot(ROW(flutter, wave), slopes, flutter.shape[1]);
        parts += part * part;
    }
    return parts / (whole * whole);
}

// High for muscle noise, which hides a P wave that is there.
static float roughness(const float *slopes, Int count) {
    float bends[WIDTH];
    for (Int i = 1; i < count; i++) bends[i - 1] = slopes[i] - slopes[i - 1];
    return length_of(bends, count - 1) / (length_of(slopes, count) + TINY_MV);
}

// Writes the slopes less their mean at unit length, and gives their size against the QRS.
static float shape_of(const float *slopes, Int count, float qrs_mv, float *shape) {
    float sum = 0;
    for (Int i = 0; i < count; i++) sum += slopes[i];
    for (Int i = 0; i < count; i++) shape[i] = slopes[i] - sum / count;
    float size = length_of(shape, count) / qrs_mv + TINY_MV, scale = 1 / (qrs_mv * size);
    for (Int i = 0; i < WIDTH; i++) shape[i] *= scale;
    return size;
}

// What each beat shows by itself. `mv` is (leads, beats, points), and `flutter` is (waves, slopes):
// the QRS begins where the slopes end. `windows` is (WINDOWS, 2), the start and stop of each among
// the slopes. `shapes` is (leads, beats, WINDOWS, WIDTH) of zeros, and `features` is (leads, beats,
// features).
KERNEL void describe_beats(const Floats mv, const Bools seen, const Floats flutter,
                           const Ints windows, Floats shapes, Floats features) {
    Int slope_count = flutter.shape[1];
    for (Int lead = 0; lead < mv.shape[0]; lead++) {
        for (Int beat = 0; beat < mv.shape[1]; beat++) {
            if (!ROW(seen, lead)[beat]) continue;
            const float *points = CELL(mv, lead, beat);
            float slopes[MOST_POINTS], *own = CELL(features, lead, beat);
            for (Int i = 0; i < slope_count; i++) slopes[i] = points[i + 1] - points[i];
            float qrs_mv = range_of(points + slope_count, mv.shape[2] - slope_count) + TINY_MV;
            own[KNOWN] = 1;
            own[FLUTTER_SHARE] = flutter_share(slopes, flutter);
            for (Int n = 0; n < WINDOWS; n++) {
                Int start = ROW(windows, n)[0], count = ROW(windows, n)[1] - start;
                float size =
                    shape_of(slopes + start, count, qrs_mv, CELL(shapes, lead, beat) + n * WIDTH);
                own[OF_WINDOWS + n * PER_WINDOW + SIZE] = logarithm(size + 0.003f) + 3;
                if (n == WINDOWS / 2) own[ROUGHNESS] = roughness(slopes + start, count);
            }
        }
    }
}

// How alike the neighbours of each beat are, and how like them it is. `near` is (2, beats): the
// first of them, and one past the last.
KERNEL void compare_beats(const Floats shapes, const Bools seen, const Ints near, Floats features) {
    for (Int lead = 0; lead < shapes.shape[0]; lead++) {
        for (Int beat = 0; beat < shapes.shape[1]; beat++) {
            if (!ROW(seen, lead)[beat]) continue;
            float others[WINDOWS * WIDTH] = {0}, count = 0;
            for (Int other = ROW(near, 0)[beat]; other < ROW(near, 1)[beat]; other++) {
                if (other == beat) continue;
#pragma omp simd
                for (Int i = 0; i < WINDOWS * WIDTH; i++) others[i] += CELL(shapes, lead, other)[i];
                count += ROW(seen, lead)[other];
            }
            count = higher(count, 1);
            for (Int n = 0; n < WINDOWS; n++) {
                const float *own = CELL(shapes, lead, beat) + n * WIDTH, *sum = others + n * WIDTH;
                float *found = CELL(features, lead, beat) + OF_WINDOWS + n * PER_WINDOW;
                // Shapes that have nothing in common still add up to the root of their number.
                float energy = dot(sum, sum, WIDTH);
                found[STEADINESS] = higher((energy - count) / higher(count * (count - 1), 2), 0);
                found[LIKENESS] = dot(own, sum, WIDTH) / (sqrtf(energy) + 1e-3f);
            }
        }
    }
}
