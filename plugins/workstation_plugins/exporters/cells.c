#include "kernel.h"

static const double TOO_LARGE = 1e18;

// How many bytes the longest of the values needs, with a sign and a point.
KERNEL Int widest(const Doubles scaled, Int decimals) {
    double largest = 0;
    for (Int row = 0; row < scaled.size; row++) {
        const double size = fabs(rint(scaled.at[row]));
        if (size < TOO_LARGE && size > largest) largest = size;
    }
    Int digits = 0;
    for (uint64_t rest = largest; rest; rest /= 10) digits++;
    return most(digits, decimals + 1) + 2;
}

// Writes each of the values, which are times 10 to the `decimals`, at the end of its row of
// `cells`. The rows come filled with zero bytes, and one stays so if its value is not finite.
KERNEL void write_numbers(const Doubles scaled, Int decimals, Bytes cells) {
    for (Int row = 0; row < scaled.size; row++) {
        const double whole = rint(scaled.at[row]);
        if (!(fabs(whole) < TOO_LARGE)) continue;
        uint8_t *place = ROW(cells, row + 1);
        uint64_t rest = fabs(whole);
        for (Int digit = 0; rest || digit <= decimals; digit++, rest /= 10) {
            if (digit && digit == decimals) *--place = '.';
            *--place = '0' + rest % 10;
        }
        if (whole < 0) *--place = '-';
    }
}
