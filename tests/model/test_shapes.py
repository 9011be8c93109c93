import numpy as np
import pytest

from workstation.model.beats import Shapes


@pytest.mark.parametrize(
    "names",
    [[["convex", "", "negative T"], ["", "flat", ""]], [["dôme", "↓"]], [["", ""]], [[], []]],
)
def test_names_come_back_as_they_were_given(names):
    names = np.array(names, np.str_)
    assert Shapes.of(names).name.tolist() == names.tolist()
    assert Shapes.of(names[:, ::-1])[1:].name.tolist() == names[:, ::-1][:, 1:].tolist()
