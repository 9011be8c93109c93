// The median beat of a few beats.

#pragma once

#include "kernel.h"

enum { MOST_ROWS = 16 };

// The places that Batcher's odd-even merge sort puts in order, one pair after another.
static const uint8_t EXCHANGES[][2] = {
    {0, 1},   {2, 3},   {4, 5}, {6, 7},   {8, 9},   {10, 11}, {12, 13}, {14, 15}, {0, 2},
    {1, 3},   {4, 6},   {5, 7}, {8, 10},  {9, 11},  {12, 14}, {13, 15}, {1, 2},   {5, 6},
    {9, 10},  {13, 14}, {0, 4}, {1, 5},   {2, 6},   {3, 7},   {8, 12},  {9, 13},  {10, 14},
    {11, 15}, {2, 4},   {3, 5}, {10, 12}, {11, 13}, {1, 2},   {3, 4},   {5, 6},   {9, 10},
    {11, 12}, {13, 14}, {0, 8}, {1, 9},   {2, 10},  {3, 11},  {4, 12},  {5, 13},  {6, 14},
    {7, 15},  {4, 8},   {5, 9}, {6, 10},  {7, 11},  {2, 4},   {3, 5},   {6, 8},   {7, 9},
    {10, 12}, {11, 13}, {1, 2}, {3, 4},   {5, 6},   {7, 8},   {9, 10},  {11, 12}, {13, 14}};

// Rows of one length, each with the level that it is taken against.
typedef struct {
    Int count;
    const float *values[MOST_ROWS];
    float levels[MOST_ROWS];
} Stack;

static inline void add_row(Stack *stack, const float *values, float level) {
    stack->values[stack->count] = values;
    stack->levels[stack->count++] = level;
}

// The median of each column, of one row or more. The exchanges do not depend on the values, so
// several columns are sorted at once.
static inline void median_row(Stack stack, Int length, float *restrict medians) {
    bool is_odd = stack.count % 2;
    // Rows that are infinitely high and low by turns fill the stack, and leave its middle in place.
    while (stack.count < MOST_ROWS) {
        add_row(&stack, stack.values[0], stack.count % 2 ? -INFINITY : INFINITY);
    }
    for (Int i = 0; i < length; i++) {
        float column[MOST_ROWS];
#pragma GCC unroll 16
        for (Int n = 0; n < MOST_ROWS; n++) column[n] = stack.values[n][i] - stack.levels[n];
#pragma GCC unroll 64
        for (size_t n = 0; n < sizeof EXCHANGES / sizeof *EXCHANGES; n++) {
            float a = column[EXCHANGES[n][0]], b = column[EXCHANGES[n][1]];
            column[EXCHANGES[n][0]] = lower(a, b);
            column[EXCHANGES[n][1]] = higher(a, b);
        }
        float low = column[MOST_ROWS / 2 - 1], high = column[MOST_ROWS / 2];
        medians[i] = (low + (is_odd ? low : high)) / 2;
    }
}

// Of two groups as common, the one that comes first.
static inline Int commonest(const Int *groups, Int count) {
    Int best = -1, best_count = 0;
    for (Int first = 0; first < count - best_count; first++) {
        Int alike = 0;
        for (Int n = first; n < count; n++) alike += groups[n] == groups[first];
        if (alike > best_count) best = groups[first], best_count = alike;
    }
    return best;
}
