"""The four papers that the published methods come from."""

LEE_PARK = (
    "Lee KJ, Park KL. Development of a stress ECG analysis algorithm using wavelet transform. 1998."
)
PARK_KIM = (
    "Park KH, Kim JH. Removing baseline drift in ECG signal using morphology-pair operation and "
    "median value. 2014."
)
JUNG = (
    "Jung S, Lee J, Lee B, Lee MH. A study on real time QRS complex detection algorithm "
    "using 2-dimensional time-delay coordinates."
)
JEONG_YU = (
    "Jeong GY, Yu KH. An algorithm for classification of ST shape using reference ST set and "
    "polynomial approximation. 2007."
)
