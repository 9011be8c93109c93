// From numpy's arrays to those of kernel.h. building.py gives each kernel an entry that uses these.

#pragma once

#include "kernel.h"

#if defined(_WIN32)
#define ENTRY __declspec(dllexport)
#else
#define ENTRY __attribute__((visibility("default")))
#endif

// What follows Python's own header in an array object. numpy's C interface fixes this layout.
typedef struct {
    void *at;
    int axis_count;
    intptr_t *shape, *strides;
} Numpy;

static inline Int axis_length(const Numpy *array, int axis) {
    return axis < array->axis_count ? array->shape[axis] : 1;
}

#define AS(Type, a)                                                                        \
    ((Type){a->at,                                                                         \
            axis_length(a, 0) * axis_length(a, 1) * axis_length(a, 2) * axis_length(a, 3), \
            {axis_length(a, 0), axis_length(a, 1), axis_length(a, 2), axis_length(a, 3)}})

static inline Rows rows_from(const Numpy *array) {
    return (Rows){array->at, array->shape[0], array->shape[1],
                  array->strides[0] / (Int)sizeof(float)};
}
