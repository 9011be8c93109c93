"""Calling C: arrays arrive as declared, and what cannot be passed safely is refused."""

import numpy as np
import pytest

from workstation_native import Kernels, building

SOURCE = """
#include "kernel.h"

KERNEL Int row_sums(const Floats rows, double times,
                    Doubles sums) {
    for (Int row = 0; row < rows.shape[0]; row++)
        for (Int i = 0; i < rows.shape[1]; i++) sums.at[row] += times * ROW(rows, row)[i];
    return rows.size;
}

KERNEL Int first(const Ints values) { return values.at[0]; }
"""


@pytest.fixture(scope="module", autouse=True)
def _compiler():
    if not building.own_compiler():
        pytest.skip("this machine has no C compiler")


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    monkeypatch.setattr(building, "LIBRARIES", tmp_path / "libraries")

    def kernels(source=SOURCE):
        (tmp_path / "sums.c").write_text(source)
        return Kernels(str(tmp_path / "sums.py"))

    return kernels


def test_inputs_of_any_layout_are_converted(kernels):
    rows = np.arange(12.0).reshape(3, 4).T[::2]
    assert kernels().row_sums(rows, np.float32(2), sums := np.zeros(2)) == 6
    assert sums.tolist() == [24, 36]


def test_arrays_that_would_be_misread_are_refused(kernels):
    sums, rows = kernels(), np.ones((2, 2))
    for output in np.zeros(2, np.float32), np.zeros(4)[::2], np.broadcast_to(0.0, 2):
        with pytest.raises(TypeError, match="contiguous array of float64"):
            sums.row_sums(rows, 1, output)
    with pytest.raises(TypeError, match="Cannot cast"):
        sums.first([1.5])
    with pytest.raises(TypeError, match="takes 3 arguments"):
        sums.row_sums(rows, 1)
    with pytest.raises(TypeError, match="5 axes"):
        sums.row_sums(np.ones((1,) * 5), 1, np.zeros(1))


def test_edited_code_is_compiled_again(kernels):
    assert kernels().first([7, 8]) == 7
    assert kernels(SOURCE.replace("at[0]", "at[1]")).first([7, 8]) == 8


def test_a_mistake_in_the_code_is_named(kernels):
    with pytest.raises(building.BuildError, match=r"(?s)sums\.c.*nonsense"):
        kernels(SOURCE + "nonsense here").first([1])


def test_rows_are_written_where_they_lie(kernels):
    source = """#include "kernel.h"
KERNEL void number(Rows rows) {
    for (Int row = 0; row < rows.count; row++) LINE(rows, row)[rows.length - 1] = row + 1;
}"""
    whole = np.zeros((2, 4), np.float32)
    kernels(source).number(whole[:, 1:3])
    assert whole.tolist() == [[0, 0, 1, 0], [0, 0, 2, 0]]
    with pytest.raises(TypeError, match="contiguous"):
        kernels(source).number(whole[:, ::2])
    with pytest.raises(TypeError, match="1 axes"):
        kernels(source).number(whole[0])
