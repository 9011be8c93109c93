#include "kernel.h"

// `cell` and `seconds` are (points): where the ST level lies, and how much that counts. `starts` is
// each block's first point, and `loss` is by the reference's cell less the level's, from
// 1 - cells on. `misfit` is (blocks, cells), and is added to.
KERNEL void misfits(const Ints cell, const Doubles seconds, const Ints starts, const Doubles loss,
                    Doubles misfit) {
    Int cells = misfit.shape[1];
    for (Int block = 0, point = 0; block < starts.size; block++) {
        Int stop = block + 1 < starts.size ? least(starts.at[block + 1], cell.size) : cell.size;
        for (; point < stop; point++) {
            const double *own = loss.at + cells - 1 - clamped(cell.at[point], 0, cells - 1);
            for (Int i = 0; i < cells; i++) ROW(misfit, block)[i] += seconds.at[point] * own[i];
        }
    }
}

// The cheapest way so far into each cell of a block.
typedef struct {
    const double *before;
    double *restrict cost;
    int16_t *restrict move;
    Int cells;
} Ways;

// Takes a move into the cells from `low` to `high`, wherever it is cheaper.
static void try_move(Ways ways, Int move, double price, double low, double high) {
    for (Int i = most(move, 0); i < ways.cells + least(move, 0); i++) {
        double cost = ways.before[i - move] + price;
        if (cost < ways.cost[i] && i >= low && i <= high) ways.cost[i] = cost, ways.move[i] = move;
    }
}

// `total` is (blocks, cells), and begins as the misfit. `drift` is (2, 2, blocks): the lowest and
// the highest cell that can be reached by rising, and by falling. `step` is each block's row of
// `step_moves`, (steps, moves), and of `step_prices`, (steps), or -1. `scratch` is (cells), `moves`
// is as `total`, and `course` is each block's cell.
KERNEL void viterbi(Doubles total, const Doubles drift, double drift_price, const Ints step,
                    const Ints step_moves, const Doubles step_prices, Doubles scratch, Shorts moves,
                    Ints course) {
    Int cells = total.shape[1], last = total.shape[0] - 1;
    for (Int block = 1; block <= last; block++) {
        Ways ways = {ROW(total, block - 1), scratch.at, ROW(moves, block), cells};
        for (Int i = 0; i < cells; i++) ways.cost[i] = INFINITY, ways.move[i] = 0;
        Int own = step.at[block];
        if (own < 0) {
            try_move(ways, 1, drift_price, CELL(drift, 0, 0)[block], CELL(drift, 0, 1)[block]);
            try_move(ways, 0, 0, 0, cells);
            try_move(ways, -1, drift_price, CELL(drift, 1, 0)[block], CELL(drift, 1, 1)[block]);
        } else {
            try_move(ways, 0, 0, 0, cells);
            for (Int n = 0; n < step_moves.shape[1]; n++) {
                try_move(ways, ROW(step_moves, own)[n], step_prices.at[own], 0, cells);
            }
        }
        for (Int i = 0; i < cells; i++) ROW(total, block)[i] += ways.cost[i];
    }

    Int cell = 0;
    for (Int i = 1; i < cells; i++) cell = ROW(total, last)[i] < ROW(total, last)[cell] ? i : cell;
    for (Int block = last; block > 0; block--) {
        course.at[block] = cell;
        cell -= ROW(moves, block)[cell];
    }
    course.at[0] = cell;
}
