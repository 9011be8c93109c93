from ecg_median_baseline import TwoMedians

from workstation import check_method


def test_the_contract():
    check_method(TwoMedians())
