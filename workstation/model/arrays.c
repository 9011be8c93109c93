#include "sorting.h"

// Copies the columns from `first` on. Lanes beyond the last column repeat it.
static void load(const Floats values, Int first, Lanes *restrict rows) {
    Int count = values.shape[1], inner = values.shape[2], columns = values.shape[0] * inner;
    Int outer = first / inner, place = first % inner;
    if (place + LANES <= inner) {
        for (Int n = 0; n < count; n++) {
            memcpy(rows[n], CELL(values, outer, n) + place, sizeof(Lanes));
        }
        return;
    }
    for (Int i = 0; i < LANES; i++) {
        for (Int n = 0; n < count; n++) rows[n][i] = CELL(values, outer, n)[place];
        if (first + i + 1 < columns && ++place == inner) outer++, place = 0;
    }
}

// `values` is (outer, count, inner), with a count from 1 to LONGEST_COLUMN. `medians` is (outer,
// inner).
KERNEL void known_medians(const Floats values, Floats medians) {
    _Alignas(64) Lanes rows[LONGEST_COLUMN];
    for (Int first = 0; first < medians.size; first += LANES) {
        load(values, first, rows);
        known_medians_of(rows, values.shape[1], medians.size - first, medians.at + first);
    }
}
