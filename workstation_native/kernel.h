// What every C file includes: numpy's arrays as a kernel sees them, and a few small functions.
//
// Kernels allocate nothing, and check no bounds. Their Python callers make the arrays, and a
// kernel clamps every index that comes from data.

#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
// Each kernel is compiled twice, and the processor picks the one that it can run.
#define KERNEL static __attribute__((flatten, target_clones("avx2", "default")))
#else
#define KERNEL static
#endif

typedef int64_t Int;

// Contiguous, with the last axis changing fastest. Axes that an array lacks have the length 1.
#define ARRAY_OF(Value)     \
    struct {                \
        Value *restrict at; \
        Int size;           \
        Int shape[4];       \
    }
typedef ARRAY_OF(float) Floats;
typedef ARRAY_OF(double) Doubles;
typedef ARRAY_OF(int64_t) Ints;
typedef ARRAY_OF(int16_t) Shorts;
typedef ARRAY_OF(uint8_t) Bytes;
typedef ARRAY_OF(uint8_t) Bools;

// Where `array[i]` and `array[i, j]` begin.
#define ROW(array, i) ((array).at + (i) * (array).shape[1] * (array).shape[2] * (array).shape[3])
#define CELL(array, i, j) (ROW(array, i) + (j) * (array).shape[2] * (array).shape[3])

// Rows of floats that may lie apart, as those of `array[:, start:stop]` do, which spares a copy.
typedef struct {
    float *restrict at;
    Int count, length, apart;
} Rows;
#define LINE(rows, i) ((rows).at + (i) * (rows).apart)

typedef union {
    float value;
    int32_t bits;
} Float;

// Unlike fminf and fmaxf, these are one instruction. If either value is NaN, they give `b`.
static inline float lower(float a, float b) { return a < b ? a : b; }
static inline float higher(float a, float b) { return a > b ? a : b; }

static inline float middle_of(float before, float own, float after) {
    return lower(higher(before, after), higher(lower(before, after), own));
}

// From the lowest of some values to the highest.
static inline float range_of(const float *values, Int count) {
    float lowest = INFINITY, highest = -INFINITY;
    for (Int i = 0; i < count; i++) {
        lowest = lower(lowest, values[i]);
        highest = higher(highest, values[i]);
    }
    return highest - lowest;
}

static inline Int least(Int a, Int b) { return a < b ? a : b; }
static inline Int most(Int a, Int b) { return a > b ? a : b; }
static inline Int clamped(Int value, Int low, Int high) { return least(most(value, low), high); }

static inline float dot(const float *a, const float *b, Int count) {
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Int i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}

// Copies every `stride`-th value of a row that is not empty, from `first` on. The ends are held.
static inline void cut_window(const float *row, Int length, Int first, Int stride, Int width,
                              float *restrict window) {
    Int last = length - 1, span = (width - 1) * stride;
    first = clamped(first, -span, last);
    if (first < 0 || first + span > last) {
        for (Int i = 0; i < width; i++) window[i] = row[clamped(first + i * stride, 0, last)];
    } else if (stride == 1) {
        memcpy(window, row + first, width * sizeof(float));
    } else {
        for (Int i = 0; i < width; i++) window[i] = row[first + i * stride];
    }
}

// Has the processor start to fetch `count` values of a row, from `first` on. A loop that jumps
// about in a long row would otherwise spend half of its time waiting for memory.
static inline void fetch(const float *row, Int length, Int first, Int count) {
    enum { FLOATS_PER_CACHE_LINE = 16 };
    for (Int i = most(first, 0); i < least(first + count, length); i += FLOATS_PER_CACHE_LINE) {
        __builtin_prefetch(row + i);
    }
}

// Floats that are added and multiplied together, at any address.
typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
typedef float Eight __attribute__((vector_size(32), aligned(4), may_alias));
typedef uint32_t EightBits __attribute__((vector_size(32)));

// out = in @ matrix, which is (count, width). The width is a multiple of 8 up to 64, and a
// constant, so that the sums stay in registers.
static inline void product(const float *in, Int count, const float *matrix, int width, float *out) {
    Eight sums[8] = {0};
    for (Int i = 0; i < count; i++) {
        const Eight *row = (const Eight *)(matrix + i * width);
        for (int j = 0; j < width / 8; j++) sums[j] += in[i] * row[j];
    }
    for (int j = 0; j < width / 8; j++) ((Eight *)out)[j] = sums[j];
}
