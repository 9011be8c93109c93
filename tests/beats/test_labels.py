from dataclasses import replace

import numpy as np
import pytest

from workstation import Beats, Ecg
from workstation.synthetic import (
    TWELVE_LEADS,
    Artefact,
    Ectopic,
    Pause,
    PostureShift,
    StEpisode,
    synthesise,
)
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.learned import Learned
from workstation_plugins.labels.templates import Templates

FS = 250
MIXED = [
    Ectopic(time_s=10),
    Ectopic(time_s=20, label="S"),
    Ectopic(time_s=30, form=1),
    Ectopic(time_s=40, count=2),
    Ectopic(time_s=55, count=6, form=1),
    Ectopic(time_s=70, label="S", count=12),
    Ectopic(time_s=100, coupling=0.9),
]
SCENES = {
    "mixed": {"ectopics": MIXED},
    "one lead": {"ectopics": MIXED, "leads": ("V5",)},
    "twelve leads": {"ectopics": MIXED, "leads": TWELVE_LEADS},
    "128 Hz": {"ectopics": MIXED, "fs_hz": 128},
    "1000 Hz": {"ectopics": MIXED, "fs_hz": 1000},
    "moving": {"ectopics": MIXED, "wander_mv": 0.5, "muscle_uv": 60, "mains_uv": 200},
    "bundle branch block": {"ectopics": MIXED, "qrs_s": 0.15},
    "bigeminy throughout": {"ectopics": [Ectopic(time_s=t) for t in range(118)]},
    "atrial bigeminy": {"ectopics": [Ectopic(time_s=t, label="S") for t in range(50, 70)]},
    "mostly tachycardia": {"ectopics": [Ectopic(time_s=20, count=200)]},
    "exercise": {"rate_bpm": [(0, 60), (70, 190), (120, 110)]},
    "recovery": {"rate_bpm": [(0, 170), (120, 70)]},
    "sinus arrhythmia": {"rate_bpm": 55, "variability": 0.08},
    "posture": {"shifts": [PostureShift(time_s=50, turn_deg=60)]},
    "ischaemia": {"episodes": [StEpisode(start_s=30, end_s=90, peak_uv=800, shape="convex")]},
}


@pytest.fixture(params=[Learned(), Templates()], ids=lambda method: method.name)
def labeller(request):
    return request.param


@pytest.mark.parametrize("scene", SCENES)
def test_every_label_is_right(read, scene):
    made = synthesise(120, **{"muscle_uv": 15} | SCENES[scene])
    assert "".join(read(made.mv, made.fs_hz).beats.label) == "".join(made.beats.label)


def test_each_form_and_label_has_one_group_and_the_largest_is_first(read):
    made = synthesise(120, muscle_uv=15, ectopics=MIXED)
    group = read(made.mv).beats.group
    kinds = set(zip(made.beats.label, made.beats.group, group, strict=True))
    assert len(kinds) == len(set(group)) == 4
    assert (np.diff(np.bincount(group)) <= 0).all()


def test_a_bundle_branch_block_that_comes_and_goes_is_not_ventricular(read):
    narrow, wide = (synthesise(120, muscle_uv=15, qrs_s=qrs_s) for qrs_s in (0.09, 0.15))
    first, last = narrow.beats.sample[[50, 90]] - FS // 3
    narrow.mv[:, first:last] = wide.mv[:, first:last]
    assert set(read(narrow.mv).beats.label) == {"N"}


def test_a_lead_that_is_lost_makes_no_ectopics(read):
    made = synthesise(120, muscle_uv=15, artefacts=[Artefact(start_s=70, end_s=100, lead=1)])
    made.mv[0, 20 * FS : 50 * FS] = 0
    assert set(read(made.mv).beats.label) == {"N"}


def without_leads(made, lost):
    """`lost` gives the start and end in seconds for some names. Such leads are flat."""
    mv, usable = made.mv.copy(), np.ones(made.mv.shape, bool)
    for names, (start_s, end_s) in lost.items():
        for lead in map(TWELVE_LEADS.index, names.split()):
            mv[lead, start_s * FS : end_s * FS] = usable[lead, start_s * FS : end_s * FS] = 0
    return replace(made.ecg, mv=mv, usable=usable, lead_names=TWELVE_LEADS)


@pytest.mark.parametrize(
    "lost",
    [
        {"II V1 V5": (0, 120)},
        {"II V1 V5": (25, 80)},
        {"II V1 V5": (53, 58)},
        {"II V1 V5": (15, 120), "I aVL V3": (48, 120)},
    ],
    ids=["throughout", "for a time", "in a run of V", "then their stand-ins"],
)
def test_other_leads_stand_in_for_the_usual_three(labeller, lost):
    made = synthesise(120, muscle_uv=15, ectopics=MIXED, leads=TWELVE_LEADS)
    features = labeller.describe(without_leads(made, lost), made.beats)
    found = labeller.label(made.beats, features)
    assert "".join(found.label) == "".join(made.beats.label)
    assert len(set(zip(found.group, found.label, strict=True))) == len(set(found.group))
    assert (np.diff(np.bincount(found.group[found.group >= 0])) <= 0).all()
    in_run = int(np.flatnonzero((made.beats.label == "V") & (made.beat_times_s > 55))[0])
    assert labeller.explain(made.beats, features, in_run).text.startswith("Ventricular")


def test_where_a_piece_is_cut_does_not_choose_the_leads():
    made, method = synthesise(120, muscle_uv=15, leads=TWELVE_LEADS), Learned()
    ecg, sample = without_leads(made, {"II V1 V5": (50, 56)}), made.beats.sample
    whole = Features.of(ecg, sample).lead_set
    assert whole.tolist() == ((sample >= 45 * FS) & (sample < 61 * FS)).tolist()
    for row in np.flatnonzero(whole)[[0, -1]]:
        start, stop = sample[row] + np.array([-1, 1]) * ecg.samples(method.margin_s)
        piece = replace(
            ecg, mv=ecg.mv[:, start:stop], usable=ecg.usable[:, start:stop], start=start
        )
        assert Features.of(piece, sample[[row]] - start).lead_set == 1


def test_atrial_fibrillation_is_not_a_string_of_early_beats(read):
    made = synthesise(2, variability=0)
    beat_mv = made.mv[:, made.beats.sample[0] - 12 :][:, :110]
    random = np.random.default_rng(0)
    mv = random.normal(0, 0.02, (2, 220 * FS))
    for start in np.cumsum(random.uniform(0.45, 1.1, 250) * FS).astype(int):
        mv[:, start : start + 110] += beat_mv
    assert read(mv[:, : start + FS]).beats.label.tolist() == ["N"] * 250


@pytest.mark.parametrize(("qrs_s", "before_s", "label"), [(0.18, 0.08, "Q"), (0.09, 0.22, "N")])
def test_a_paced_ventricle_is_q_and_a_paced_atrium_is_not(
    read, with_spikes, qrs_s, before_s, label
):
    made = synthesise(60, fs_hz=500, qrs_s=qrs_s, muscle_uv=15)
    beats = read(with_spikes(made, made.beat_times_s - before_s), 500).beats
    assert set(beats.label) == {label}
    assert set(beats.paced) == {label == "Q"}


def test_one_spike_is_not_pacing(read, with_spikes):
    made = synthesise(30, fs_hz=500, qrs_s=0.15, muscle_uv=15, ectopics=[Ectopic(time_s=15)])
    spike_s = made.beat_times_s[made.beats.label == "V"] - 0.08
    assert not read(with_spikes(made, spike_s), 500).beats.paced.any()


def test_the_sharp_r_wave_of_a_wide_beat_is_no_spike_at_128_hz(read, with_spikes):
    made = synthesise(60, fs_hz=128, qrs_s=0.16, muscle_uv=15)
    beats = read(with_spikes(made, made.beat_times_s - 0.045, 0.8), 128).beats
    assert set(beats.label) == {"N"}


def test_the_features_of_a_week_fit_in_memory(labeller):
    made = synthesise(10, leads=TWELVE_LEADS, fs_hz=1000)
    assert labeller.describe(made.ecg, made.beats)[0].nbytes * 7 * 120_000 < 250e6


def test_it_says_why(labeller):
    made = synthesise(120, muscle_uv=15, ectopics=MIXED)
    features = labeller.describe(made.ecg, made.beats)
    for label, word in {"N": "Normal", "S": "Supraventricular", "V": "Ventricular"}.items():
        beat = int(np.argmax(made.beats.label == label))
        assert labeller.explain(made.beats, features, beat).text.startswith(word)


def test_sinus_rhythm_between_spells_of_block_is_not_an_early_run(read):
    blocked = [Pause(time_s=t, duration_s=1.7) for t in (*range(20, 40), *range(90, 110))]
    assert set(read(synthesise(170, muscle_uv=15, pauses=blocked).mv).beats.label) == {"N"}


def test_a_rare_form_in_a_long_recording_gets_its_group(labeller):
    made = synthesise(60, muscle_uv=15, ectopics=[Ectopic(time_s=30)])
    features = labeller.describe(made.ecg, made.beats)
    ventricular = int(np.argmax(made.beats.label == "V"))
    rows = np.arange(60_000) % (ventricular - 1) + 1
    rare = [1_003, 25_007, 51_001]
    rows[rare] = ventricular
    found = labeller.label(made.beats[rows], features[rows])
    assert np.flatnonzero(found.label == "V").tolist() == rare
    assert np.bincount(found.group).tolist() == [59_997, 3]


def test_marks_on_a_flat_line_are_unclassified(labeller):
    made = synthesise(10)
    features = labeller.describe(Ecg.from_array(0 * made.mv, FS), made.beats)
    assert set(labeller.label(made.beats, features).label) == {"Q"}
    assert labeller.explain(made.beats, features, 0).text.startswith("Unclassified")


def test_a_jerk_of_one_electrode_makes_no_ventricular_run(read):
    made = synthesise(600, muscle_uv=15)
    mv = made.mv.copy()
    for sample, height_mv in zip(made.beats.sample[100:103], (3, -4, 2.5), strict=True):
        mv[1, sample - 20 : sample + 30] += height_mv * np.hanning(50)
    assert "V" not in read(mv, made.fs_hz).beats.label


def test_no_beats_are_labelled_and_none_is_paced(labeller):
    none = Beats(np.empty(0, int), np.empty(0, "U1"), np.empty(0, int), np.empty(0))
    found = labeller.label(none, labeller.describe(synthesise(10, leads=TWELVE_LEADS).ecg, none))
    assert none.sample[none.paced].tolist() == found.label[found.paced].tolist() == []
