"""The labeller's loops in C give what a few lines of numpy give."""

import numpy as np
import pytest
import scipy

from workstation import Ecg, resource
from workstation_plugins.labels import timing
from workstation_plugins.labels.features import QRS, QRS_TIMES_S, TIMES_S, Features
from workstation_plugins.labels.halves import narrowed, widened
from workstation_plugins.labels.learned import network
from workstation_plugins.labels.learned.inputs import Inputs
from workstation_plugins.labels.learned.lead_inputs import lead_inputs
from workstation_plugins.labels.learned.traces import GroupTraces, Traces, mean_nearby
from workstation_plugins.labels.ruler import Ruler, centred
from workstation_plugins.labels.spikes import spikes
from workstation_plugins.labels.traits import bluntness_s, p_wave_mv


def noise(*shape, seed=0):
    return np.random.default_rng([seed, *shape]).normal(size=shape).astype(np.float32)


def test_every_half_float_is_widened_and_narrowed_as_by_numpy():
    halves = np.arange(1 << 16, dtype=np.uint16).view(np.float16)
    halves = halves[np.isfinite(halves)]
    values = halves.astype(np.float32)
    np.testing.assert_array_equal(widened(halves), values)
    ties = (np.sort(values)[1:] + np.sort(values)[:-1]) / 2
    values = np.concatenate([values, ties, np.nextafter(ties, 0), np.nextafter(ties, 2 * ties)])
    np.testing.assert_array_equal(narrowed(values, 65504), values.astype(np.float16))
    assert narrowed(np.array([-np.inf, 51, 1e30]), 50).tolist() == [-50, 50, 50]


@pytest.mark.parametrize("neighbours", [1, 7, 301])
@pytest.mark.parametrize("count", [1, 2, 3, 20, 900])
def test_the_median_among_chosen_beats(count, neighbours):
    values, chosen = noise(count).round(1), noise(count, seed=1) > 0
    rows = np.flatnonzero(chosen) if chosen.any() else np.arange(count)
    padded = np.pad(values[rows], neighbours // 2, "reflect")
    medians = np.median(np.lib.stride_tricks.sliding_window_view(padded, neighbours), axis=1)
    expected = np.interp(np.arange(count), rows, medians)
    np.testing.assert_allclose(timing.among(values, chosen, neighbours), expected, atol=1e-6)


@pytest.mark.parametrize("count", [1, 2, 10, 31, 200])
def test_running_percentiles_are_scipys(count):
    values, percents = noise(count), (15, 50, 85)
    expected = [scipy.ndimage.percentile_filter(values, each, min(31, count)) for each in percents]
    np.testing.assert_array_equal(timing.percentiles(values, percents, 31), expected)


@pytest.mark.parametrize("fs_hz", [250, 1000, 8000])
def test_a_spike_has_its_size_and_place_even_at_the_ends(fs_hz):
    mv = np.zeros((2, 3 * fs_hz), np.float32)
    beats = np.array([0, 0.1, 1, 2, 3 - 1 / fs_hz]) * fs_hz
    mv[0, np.rint(np.array([0.06, 0.8, 0.96, 1.8]) * fs_hz).astype(int)] = 1, 3, -2, 0.5
    found = spikes(Ecg.from_array(mv, fs_hz), mv / 4, beats.round().astype(int))
    expected = [[0, 0, 0], [1, 0.04, 0.75], [2, 0.04, 1.5], [0.5, 0.2, 0.375], [0, 0, 0]]
    np.testing.assert_allclose(found[:, 0], expected)
    assert not found[:, 1].any()


@pytest.mark.parametrize(("samples", "beats"), [(1, [0]), (5, [0, 4]), (500, [])])
def test_next_to_no_signal_has_features(samples, beats):
    features = Features.of(Ecg.from_array(np.ones((2, samples)), 360), np.array(beats, int))
    assert features.trace_mv.shape == (len(beats), 2, len(TIMES_S))
    np.testing.assert_allclose(features.trace_mv, 0, atol=1e-4)


def slipped(qrs_mv, slip_s):
    return centred(
        np.apply_along_axis(lambda mv: np.interp(QRS_TIMES_S + slip_s, QRS_TIMES_S, mv), -1, qrs_mv)
    )


@pytest.mark.parametrize("leads", [1, 3])
def test_the_distance_is_that_at_the_best_slip(leads):
    qrs, templates = noise(9, leads, 27) + 2, noise(4, leads, 27).cumsum(axis=2)
    trust, ruler = np.where(noise(9, leads) > -1, 1, 0.05), Ruler(np.abs(noise(leads)))
    weights, energy = trust * ruler.lead_weights, (centred(templates) ** 2).sum(axis=2)
    tried = np.array([slipped(templates, n * 0.005) for n in range(-5, 6)])
    tried *= np.sqrt(energy / (tried**2).sum(axis=3))[..., None]
    apart = np.einsum("sgblt,bl->sgb", (tried[:, :, None] - centred(qrs)) ** 2, weights)
    joint = energy @ weights.T + np.einsum("blt,bl->b", centred(qrs) ** 2, weights)
    found = ruler.weighed(qrs, trust).distances(templates)
    np.testing.assert_allclose(found, 2 * apart.min(axis=0) / joint, atol=1e-5)


def test_the_nearest_template_is_never_among_those_passed_over():
    templates = noise(40, 2, 27).cumsum(axis=2) * 0.3 + noise(1, 2, 27).cumsum(axis=2)
    values = np.zeros((3000, 2, len(TIMES_S) + 1), np.float32)
    values[..., QRS] = templates[np.arange(3000) // 3 % 40] + noise(3000, 2, 27).cumsum(axis=2) / 4
    values[..., -1] = np.where(noise(3000, 2) > -1, 1, 0.05)
    features, ruler = Features(values), Ruler(np.array([1, 3], np.float32))
    distances = ruler.weighed(features.qrs_mv, features.trust).distances(templates)
    nearest, misfit = ruler.nearest(features, np.arange(3000), templates)
    np.testing.assert_array_equal(nearest, distances.argmin(axis=0))
    np.testing.assert_array_equal(misfit, distances.min(axis=0))
    limited = ruler.weighed(features.qrs_mv, features.trust).distances(templates, 0.2)
    assert np.isinf(limited).any()
    np.testing.assert_array_equal(limited.clip(0, 0.2), distances.clip(0, 0.2))


def bump(times_s, at_s):
    return np.exp(-0.5 * ((times_s - np.reshape(at_s, (-1, 1, 1))) / 0.025) ** 2, dtype=np.float32)


def test_a_mean_brings_beats_in_line_and_weighs_them_by_trust():
    qrs = bump(QRS_TIMES_S, [-0.02, 0.01]) * np.array([1, 2])[:, None, None]
    beats, seed = Ruler(np.array([2.0])).weighed(qrs, np.array([[1], [0.25]])), bump(QRS_TIMES_S, 0)
    np.testing.assert_allclose(beats.mean(seed[0]), 1.2 * centred(seed[0]), atol=1e-3)


def test_traces_are_brought_in_line_with_their_own_groups():
    groups, nearest = GroupTraces.of(bump(TIMES_S, [0, 0.03])), np.array([0, 0, 1])
    moved = groups.in_line(bump(TIMES_S, [-0.0075, 0.005, 0.0275]), np.ones((3, 1)), nearest)
    np.testing.assert_allclose(moved, groups.trace_mv[nearest], atol=0.01)


def test_bluntness_is_size_over_slope():
    qrs, weights = noise(5, 2, 27).cumsum(axis=2) + 30, np.abs(noise(5, 2))
    size, slope = (np.einsum("blt,bl->b", x**2, weights) for x in (centred(qrs), np.diff(qrs)))
    np.testing.assert_allclose(bluntness_s(qrs, weights), 0.01 * np.sqrt(size / slope), 1e-4)


@pytest.mark.parametrize("count", [1, 2, 30, 500])
def test_the_mean_nearby_leaves_out_the_beat_itself(count):
    values, weights, templates = noise(count, 2, 42), np.abs(noise(count, 2)), noise(3, 2, 42)
    nearest, apart = np.arange(count) % 3, np.abs(np.arange(count)[:, None] - np.arange(count))
    shares = (np.maximum(1 - apart / 24, 0) * (apart > 0))[..., None] * weights
    total = np.einsum("abl,blt->alt", shares, values) + 0.3 * templates[nearest]
    expected = total / (shares.sum(axis=1) + 0.3)[..., None]
    np.testing.assert_allclose(mean_nearby(values, weights, templates, nearest), expected, 0, 1e-5)


def plain_lead_inputs(traces, groups, nearest, group):
    size_mv = np.sqrt((centred(traces.usual[..., QRS]) ** 2).mean(axis=2) + 0.02**2)
    scale = (np.sign((centred(traces.usual[..., QRS]) ** 3).sum(axis=2)) / size_mv)[..., None]
    own_group = np.where(group[:, None, None] < 0, traces.beat, groups[group])
    mv = np.array([traces.beat, traces.usual, own_group, traces.slow, groups[nearest]]) * scale
    qrs, p, t = (
        centred(mv[..., QRS]),
        p_wave_mv(mv),
        mv[..., 34:] - mv[..., 9:12].mean(3)[..., None],
    )
    before, after = (timing.shifted(np.arange(len(group)), beats) for beats in (-1, 1))
    small_qrs, small_p, small_t = floors = 0.003, 0.0004, 0.02

    def size(wave, floor):
        return np.log((wave**2).mean(axis=2) + floor)

    def compared(a, b, floor):
        likeness = (a * b).mean(axis=2) / np.exp((size(a, floor) + size(b, floor)) / 2)
        return [likeness, size(a - b, 2 * floor), size(a, floor) - size(b, floor)]

    def width(wave):
        steep, times_s = np.abs(np.diff(wave)), QRS_TIMES_S[1:]
        beyond = times_s < -0.07, times_s < -0.04, times_s > 0.04, times_s > 0.07
        shares = [steep @ each / (steep.sum(axis=2) + small_qrs) for each in beyond]
        return [size(wave, small_qrs) - size(steep, small_qrs), *shares]

    strays = np.dstack([size(w[0] - w[1], f) for w, f in zip((qrs, p, t), floors, strict=True)])
    usual_strays = np.tile(np.log(10 * np.array(floors)), (1, mv.shape[2], 1))
    return np.dstack([
        *compared(qrs[0], qrs[1], small_qrs), *compared(qrs[2], qrs[1], small_qrs),
        *compared(*np.diff(qrs[:2]), small_qrs),
        *compared(t[0], t[1], small_t), *compared(t[2], t[1], small_t),
        *(size(qrs[0] - mv, small_qrs) for mv in (qrs[4], qrs[2], *qrs[0, [before, after]])),
        *width(qrs[0]), *width(qrs[2]),
        *compared(p[0], p[1], small_p), *compared(p[0], p[3], small_p)[:2],
        *compared(p[2], p[1], small_p), *compared(p[0], p[0, before], small_p)[:2],
        *width(qrs[1]), size(p[1], small_p), *compared(p[3], p[1], small_p),
        mean_nearby(strays, traces.anchor, usual_strays, 0 * nearest),
        size(np.diff(mv[0, ..., :9], 2), small_p), traces.trust,
        *(np.arcsinh(wave[..., ::2]) for wave in (qrs[0], t[0], qrs[1], t[1])),
    ])  # fmt: skip


@pytest.mark.parametrize(("count", "leads"), [(1, 1), (8, 2), (45, 3)])
def test_what_the_network_sees_of_each_lead(count, leads):
    traces = Traces(*noise(3, count, leads, 42), *np.abs(noise(2, count, leads)))
    given = traces, noise(4, leads, 42), np.arange(count) % 4, np.arange(count) % 5 - 1
    np.testing.assert_allclose(lead_inputs(*given), plain_lead_inputs(*given), atol=1e-4)


def plain_scores(weights, inputs):
    def layer(name, values):
        return values @ weights[f"{name}.weight"] + weights[f"{name}.bias"]

    leads = layer("lead_out", layer("lead_in", inputs.of_leads).clip(0)).clip(0)
    mean = (leads * inputs.lead_shares[..., None]).sum(axis=1)
    state = layer("join", np.hstack([mean, leads.max(axis=1), inputs.of_beats]))
    for n, stride in enumerate(network.STRIDES):
        padded = np.pad(state.clip(0), ((stride, stride), (0, 0)))
        state += layer(
            f"along.{n}", np.hstack([padded[k * stride :][: len(state)] for k in range(3)])
        )
    return layer("out", state.clip(0))


@pytest.mark.parametrize("wanted", [[0], [1, 2], [3, 60, 70, 149], range(150)])
def test_the_networks_score_a_few_beats_as_they_would_all(wanted):
    count = max(wanted) + 1
    inputs = Inputs(noise(count, 2, 89), np.abs(noise(count, 2)), noise(count, 48))
    with np.load(resource(network.WEIGHTS_FILE)) as file:
        weights = {name: file[name].astype(np.float32) for name in file}
    found = network.Networks.of(weights).scores(inputs, np.isin(np.arange(count), wanted))
    for n, scores in enumerate(found):
        expected = plain_scores({name: each[n] for name, each in weights.items()}, inputs)
        np.testing.assert_allclose(scores, expected[wanted], rtol=1e-4, atol=1e-3)
