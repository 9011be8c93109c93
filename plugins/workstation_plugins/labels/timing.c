// Running medians and percentiles over the beats.

#include "kernel.h"

enum { MOST_NEIGHBOURS = 511 };

// Values in order, between -INFINITY and INFINITY. Each step writes the other of the two copies.
typedef struct {
    float copies[2][MOST_NEIGHBOURS + 2];
    float *ordered;
    Int size;
} Window;

// Takes `out` out and puts `in` in, with no branch, so that several places are filled at a time.
static void exchange(Window *window, float out, float in) {
    const float *restrict old = window->ordered;
    float *restrict next = window->copies[old == window->copies[0] + 1] + 1;
    for (Int i = 0; i < window->size; i++) {
        float before = old[i - 1], own = old[i], after = old[i + 1];
        float below = before < out ? before : own, above = own < out ? own : after;
        float capped = in < above ? in : above;
        next[i] = below > capped ? below : capped;
    }
    window->ordered = next;
}

// Full of INFINITY, which the first values are exchanged for.
static void open_window(Window *window, Int size) {
    window->size = clamped(size, 1, MOST_NEIGHBOURS);
    window->ordered = window->copies[0] + 1;
    for (int copy = 0; copy < 2; copy++) {
        window->copies[copy][0] = -INFINITY;
        for (Int i = 1; i <= window->size + 1; i++) window->copies[copy][i] = INFINITY;
    }
}

// For each window of `size` values, those at some places in their order.
// padded: (count + size - 1); found: (places, count)
KERNEL void ranked(const Floats padded, Int size, const Ints places, Floats found) {
    Window window;
    open_window(&window, size);
    for (Int i = 0; i < padded.size; i++) {
        exchange(&window, i < size ? INFINITY : padded.at[i - size], padded.at[i]);
        for (Int n = 0; n < places.size && i >= size - 1; n++) {
            ROW(found, n)[i - size + 1] = window.ordered[least(places.at[n], window.size - 1)];
        }
    }
}

// Goes from one chosen beat to the next, and turns round at the first and the last.
typedef struct {
    const uint8_t *chosen;
    Int first, last, at, step;
} Walk;

static Int walk_on(Walk *walk) {
    if (walk->first == walk->last) return walk->at;
    if (walk->at == walk->first) walk->step = 1;
    if (walk->at == walk->last) walk->step = -1;
    do walk->at += walk->step;
    while (!walk->chosen[walk->at]);
    return walk->at;
}

// At each chosen beat the median of the nearest chosen values, and straight lines between those.
// All arrays are (beats). One beat at least is chosen, and the number of neighbours is odd.
KERNEL void among(const Floats values, const Bools chosen, Int neighbours, Floats medians) {
    Int first = 0, last = chosen.size - 1, reach = least(neighbours, MOST_NEIGHBOURS) / 2;
    while (first < last && !chosen.at[first]) first++;
    while (last > first && !chosen.at[last]) last--;
    if (last < 0) return;

    // Before the first beat, the values after it are mirrored.
    Walk tail = {chosen.at, first, last, first, 1};
    for (Int i = 0; i < reach; i++) walk_on(&tail);
    tail.step = -tail.step;
    Walk head = tail;
    Window window;
    open_window(&window, 2 * reach + 1);
    for (Int i = 0; i < window.size; i++, walk_on(&head)) {
        exchange(&window, INFINITY, values.at[head.at]);
    }

    for (Int beat = first, before = first; beat <= last; beat++) {
        if (!chosen.at[beat]) continue;
        medians.at[beat] = window.ordered[reach];
        for (Int i = before + 1; i < beat; i++) {
            float slope = (medians.at[beat] - medians.at[before]) / (beat - before);
            medians.at[i] = slope * (i - before) + medians.at[before];
        }
        exchange(&window, values.at[tail.at], values.at[head.at]);
        walk_on(&tail);
        walk_on(&head);
        before = beat;
    }
    for (Int i = 0; i < first; i++) medians.at[i] = medians.at[first];
    for (Int i = last + 1; i < medians.size; i++) medians.at[i] = medians.at[last];
}
