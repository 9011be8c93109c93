"""The scripts that fit the weights still work with the methods, on a little synthetic ECG."""

import json
from dataclasses import replace
from importlib import import_module
from itertools import islice

import numpy as np
import pytest

from benchmarks.st_cases import Case
from training import isoelectric_beats, st_episodes
from training.af import examples as af_examples
from training.af.synthetic import synthetic_cases
from training.labels.examples import example
from training.labels.records import Record
from workstation import analyze, resource
from workstation.synthetic import Ectopic, synthesise
from workstation_plugins.episodes.score import Score
from workstation_plugins.labels.learned import network as labels_network
from workstation_plugins.labels.learned.inputs import InputSource
from workstation_plugins.labels.survey import Survey
from workstation_plugins.rhythm.af import network as af_network
from workstation_plugins.rhythm.v_runs import triplets
from workstation_plugins.rhythm.vf import network as vf_network
from workstation_plugins.waves import isoelectric


def fitting(name):
    pytest.importorskip("torch", reason="fitting needs the train extra")
    return import_module(f"training.{name}")


def layout(weights):
    return {name: weights[name].shape for name in weights}


def shipped(name):
    with np.load(resource(name)) as file:
        return dict(file)


@pytest.fixture(scope="module")
def made():
    return synthesise(60, ectopics=[Ectopic(time_s=s) for s in range(5, 55, 7)], muscle_uv=10)


@pytest.fixture(scope="module")
def rhythms():
    """AF, two flutters and sinus rhythm, standing in for every database."""
    random = np.random.default_rng(0)
    cases = islice(synthetic_cases(random), 4)
    found = [each for case in cases for each in af_examples.examples_of(case, random)]
    return dict.fromkeys(af_examples.SHARES, found)


@pytest.fixture(scope="module")
def labelled(made):
    return example(Record("made", made.mv, made.fs_hz, made.beat_times_s, made.beats.label))


@pytest.fixture(scope="module")
def median_beats(made):
    return list(isoelectric_beats.examples_of("made", made.ecg, made.beats))


def test_af_examples_are_what_the_shipped_network_was_fitted_to(rhythms):
    features, present, is_af, _ = af_examples.batch(rhythms, 24, np.random.default_rng(0))
    odds = [af_network.log_odds(row[kept].T) for row, kept in zip(features, present, strict=True)]
    assert ((np.concatenate(odds) > 0) == is_af[present]).mean() > 0.8


def test_beat_examples_carry_their_true_labels(labelled, made):
    assert labels_network.CLASSES[labelled.right.argmax(axis=1)].tolist() == [*made.beats.label]


def test_isoelectric_examples_are_marked_just_before_the_qrs(median_beats):
    assert {beat.change for beat in median_beats} == {"as recorded", "low voltage", "delta wave"}
    assert all(0.005 < beat.onset_s - beat.iso_s < 0.045 for beat in median_beats)


def test_fitting_af_gives_weights_like_the_shipped_ones(rhythms):
    """`fit` itself compares its network with that of the method."""
    weights = fitting("af.fitting").fit(rhythms, steps=4)
    assert layout(weights) == layout(shipped(af_network.WEIGHTS))


def test_a_network_fitted_to_some_beats_labels_them_in_the_method(labelled, made):
    script = fitting("labels.fitting")
    weights = script.fitted(script.Table.of([labelled]), 0, sees_outline=True, steps=30)
    networks = labels_network.Networks.of({name: one[None] for name, one in weights.items()})
    inputs = InputSource.of(Survey.of(labelled.features, labelled.rr_s)).inputs(slice(None))
    [scores] = networks.scores(inputs, np.ones(len(made.beats), bool))
    assert labels_network.CLASSES[scores.argmax(axis=1)].tolist() == [*made.beats.label]


def test_fitting_the_isoelectric_point_gives_weights_like_the_shipped_ones(median_beats):
    weights = fitting("isoelectric").fitted(median_beats, steps=4)
    assert layout(weights) == layout(shipped(isoelectric.MODEL))
    assert all(np.isfinite(values).all() for values in weights.values())


def test_the_vf_network_is_the_same_in_fitting_and_in_the_method(made, monkeypatch):
    script = fitting("vf")
    weights = script._weights(layers := script._layers().eval())
    assert layout(weights) == layout(shipped(vf_network.WEIGHTS))
    pairs = [(weights[f"weights_{n}"], weights[f"bias_{n}"]) for n in range(len(weights) // 2)]
    monkeypatch.setattr(vf_network, "_layers", lambda: pairs)
    inputs = vf_network.inputs(made.mv[:, :640])
    expected = layers(script.torch.from_numpy(inputs).mT).mT.log_softmax(2).detach()
    np.testing.assert_allclose(vf_network.log_shares(inputs), expected, atol=1e-5)


def test_fitting_the_st_score_favours_what_the_true_episode_has(ten_minutes):
    made = ten_minutes.truth
    [true] = st_episodes.examples_of(
        Case("edb", "a", analyze(ten_minutes.path).trend, made.episodes)
    )
    false = replace(true, features=true.features - 1, is_true=False)
    score = Score.from_json(st_episodes.fitted([true, false]).to_json())
    assert score.confidence(true.features) > 0.5 > score.confidence(false.features)


def test_fitting_v_runs_gives_the_weights_that_the_method_reads():
    pytest.importorskip("sklearn", reason="fitting needs the train extra")
    script = import_module("training.v_runs")
    made = synthesise(20, ectopics=[Ectopic(time_s=8, count=6)])
    rows = triplets.middles(made.beats)
    cohort = [(triplets.features(made.ecg, made.beats, rows), np.arange(len(rows)) % 2.0)]
    weights = script.fitted(cohort)
    assert list(weights) == list(json.loads(resource(triplets.WEIGHTS).read_text()))
