// The library's `logf` and `expf` take one value at a time. A loop over these takes several, and
// they are right to a few parts in a million.

#pragma once

#include "kernel.h"

static const float LOG_OF_TWO = 0.69314718f;

// Of a finite value from 1e-37 up.
static inline float logarithm(float value) {
    // Takes out the power of two that leaves a value between the roots of a half and of two.
    Float left = {value}, root_of_half = {0.70710678f};
    int32_t exponent = (int32_t)((uint32_t)left.bits - root_of_half.bits) >> 23;
    left.bits -= (uint32_t)exponent << 23;
    float x = (left.value - 1) / (left.value + 1), square = x * x;
    float series = 2 + square * (2 / 3.0f + square * (2 / 5.0f + square * (2 / 7.0f)));
    return exponent * LOG_OF_TWO + x * series;
}

static inline float arcsinh(float value) {
    float size = fabsf(value);
    return copysignf(logarithm(size + sqrtf(size * size + 1)), value);
}

// Of a value that is first brought between -60 and 60. NaN counts as -60.
static inline float exponential(float value) {
    value = lower(higher(value, -60), 60);
    int32_t exponent = (int32_t)(value / LOG_OF_TWO + 127.5f);
    float x = value - (exponent - 127) * LOG_OF_TWO;
    float series = 1 / 6.0f + x * (1 / 24.0f + x * (1 / 120.0f + x * (1 / 720.0f)));
    return (1 + x * (1 + x * (0.5f + x * series))) * (Float){.bits = exponent << 23}.value;
}
