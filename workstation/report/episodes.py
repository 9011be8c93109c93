"""The ST episodes: a table of them all, then each with its measures and its ECG."""

from functools import partial

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.pipeline.episodes import course_uv, level_before_uv
from workstation.presentation.findings import chosen_shape, counted, rates, size_uv
from workstation.presentation.scales import rate_limits_bpm
from workstation.presentation.timeline import moment
from workstation.report import median_beat, typeface
from workstation.report.chart import Chart
from workstation.report.flow import Flow
from workstation.report.options import MOST_EPISODES_SHOWN
from workstation.report.sheet import Box, Sheet
from workstation.report.strip import Strip
from workstation.report.style import (
    ACCENT,
    CAPTION,
    EPISODE_TINTS,
    INK,
    LABEL,
    MUTED,
    SMALL,
    SMALL_STRONG,
    STATUS_COLOURS,
    STRONG,
    TINT,
)
from workstation.report.table import Cell, Column, add_table
from workstation.report.trends import mark_episode

_TITLE_MM, _MEASURES_MM = 7.5, 42
_MOST_LISTED = 20
_LARGEST_BLANK_MM = 100
"""Rather than leave more of a page blank, an episode has its strip on the next."""
_COLUMNS = (
    Column("No.", 8, "right"),
    Column("Lead", 14),
    Column("Start", 22),
    Column("Duration", 19, "right"),
    Column("Peak, mm", 14, "right"),
    Column("bpm\nbefore", 11, "right"),
    Column("bpm,\nhighest", 12, "right"),
    Column("", 2),
    Column("Commonest shapes", 54),
    Column("Status", 24),
)


def add_episodes(flow: Flow, analysis: Analysis, *, every_one: bool = False) -> None:
    if not analysis.episodes:
        return
    flow.section("ST episodes", needs_mm=40)
    numbered = list(enumerate(analysis.episodes, 1))
    events = [one for one in counted(analysis) if one.episodes]
    largest = max((one.episodes[0] for one in events), key=size_uv, default=None)
    worst = [largest, *(one.episodes[0] for one in events[:MOST_EPISODES_SHOWN])]
    shown = [(n, one) for n, one in numbered if every_one or one.note or one in worst]
    if not every_one:
        shown.sort(key=lambda item: worst.index(item[1], 1) if item[1] in worst[1:] else len(worst))
    ranked = [e for one in analysis.findings for e in one.episodes if e in analysis.episodes]
    kept = [*ranked[:_MOST_LISTED], *(one for _, one in shown)]
    listed = numbered if len(numbered) <= _MOST_LISTED else [i for i in numbered if i[1] in kept]
    remarks = [
        "Lead by lead. The peak is the greatest deviation from the reference level; 1 mm is "
        "100 µV. The rates are the calm rate before the onset, and the highest."
    ]
    if any(episode.rate_related for episode in analysis.episodes):
        remarks.append("† Follows the heart rate, so it may not be ischaemic.")
    if len(listed) < len(numbered):
        remarks.append(f"These are the worst {len(listed)} of {len(numbered):,}.")
    if 0 < len(shown) < len(numbered):
        remarks.append(
            f"{len(shown)} follow with their ECG: the worst, each in the lead that deviates most, "
            "and any with a note."
        )
    flow.paragraph(" ".join(remarks), CAPTION)
    add_table(flow, _COLUMNS, (_row(analysis, number, episode) for number, episode in listed))
    for number, episode in shown:
        _add_episode(flow, analysis, number, episode)


def _row(analysis: Analysis, number: int, episode: Episode) -> list[Cell]:
    style = SMALL.coloured(MUTED if episode.status == "rejected" else INK)
    shares = sorted(episode.shape_shares.items(), key=lambda item: -item[1])
    texts = [
        str(number),
        analysis.recording.lead_names[episode.lead] + " †" * episode.rate_related,
        moment(analysis.recording, episode.start_s),
        wording.duration(episode.duration_s),
        wording.number(episode.peak_uv / wording.UV_PER_MM, decimals=1, signed=True),
        wording.number(episode.rate_before_bpm),
        wording.number(episode.highest_rate_bpm),
        "",
        chosen_shape(episode) or wording.shape_shares(dict(shares[:2])),
    ]
    status = wording.status(episode), SMALL_STRONG.coloured(STATUS_COLOURS[episode.status])
    return [*((text, style) for text in texts), status]


def _add_episode(flow: Flow, analysis: Analysis, number: int, episode: Episode) -> None:
    strip = Strip(analysis, episode.peak_s, _strip_leads(analysis, episode), flow.width_mm)
    remarks = _remarks(analysis, episode)
    flow.space(4)
    whole_mm = _TITLE_MM + _MEASURES_MM + strip.height_mm + 5 * len(remarks)
    flow.keep_together(min(whole_mm, _LARGEST_BLANK_MM))
    flow.allow_break()
    flow.block(_TITLE_MM, partial(_draw_title, analysis, number, episode))
    flow.block(_MEASURES_MM, partial(_draw_measures, analysis, episode))
    if flow.keep_together(strip.height_mm + 5 * len(remarks)):
        flow.paragraph(f"Episode {number}, at its peak", STRONG)
    flow.block(strip.height_mm, strip.draw)
    for remark in remarks:
        flow.paragraph(remark, SMALL)


def _strip_leads(analysis: Analysis, episode: Episode) -> list[int]:
    """The episode's lead, and the other lead that deviates most at its peak."""
    trend = analysis.trend
    near = np.abs(trend.time_s - episode.peak_s) <= trend.STEP_S
    size_uv = np.fmax.reduce(np.abs(analysis.deviation_uv[:, near]), axis=1, initial=-1)
    others = [int(lead) for lead in np.argsort(-size_uv) if lead != episode.lead]
    return [episode.lead, *others[:1]]


def _remarks(analysis: Analysis, episode: Episode) -> list[str]:
    recording, remarks = analysis.recording, []
    automatic = [e for e in analysis.automatic.st.episodes if e.lead == episode.lead]
    as_found = any((e.start_s, e.end_s) == (episode.start_s, episode.end_s) for e in automatic)
    if episode.status == "changed" and not as_found:
        found = [
            f"{moment(recording, e.start_s)} to {moment(recording, e.end_s)}, "
            f"peak {wording.millimetres(e.peak_uv)}"
            for e in automatic
            if e.start_s < episode.end_s and e.end_s > episode.start_s
        ]
        remarks.append(f"Before review: {'; '.join(found) or 'no episode within these times'}.")
    if shape := chosen_shape(episode):
        remarks.append(f"The shape is {shape}. The shares above are those of the analysis.")
    if episode.status == "rejected":
        remarks.append(f"{wording.status(episode)}. It counts in no total.")
    if episode.rate_related:
        remarks.append("The deviation follows the heart rate, so it may not be ischaemic.")
    if level_before_uv(analysis, episode) is not None:
        remarks.append(
            "The trends take it for an axis shift. Here it is measured from the level before."
        )
    if episode.note:
        remarks.append(f"Note: {episode.note}")
    return remarks


def _draw_title(analysis: Analysis, number: int, episode: Episode, sheet: Sheet, box: Box) -> None:
    band, top = box.inset(bottom=1.5), box.top + 0.8
    sheet.rectangle(band, EPISODE_TINTS[episode.status])
    lead = analysis.recording.lead_names[episode.lead]
    title = f"Episode {number} · {wording.direction(episode)} in {lead}"
    sheet.text(box.left + 2, top, typeface.shortened(title, STRONG, 110), STRONG)
    status = f"{wording.STATUSES[episode.status]} by the reviewer"
    status = "Found by the analysis, not reviewed" if episode.status == "detected" else status
    sheet.text(box.right - 2, top, status, STRONG.coloured(STATUS_COLOURS[episode.status]), "right")


def _draw_measures(analysis: Analysis, episode: Episode, sheet: Sheet, box: Box) -> None:
    recording = analysis.recording
    facts, course, beats = box.columns(
        [56, box.width - 64 - median_beat.WIDTH_MM, median_beat.WIDTH_MM], gap=4
    )
    measures = {
        "Peak": wording.st_level(episode.peak_uv),
        "Peak at": moment(recording, episode.peak_s),
        "Start": moment(recording, episode.start_s),
        "End": moment(recording, episode.end_s),
        "Duration": wording.duration(episode.duration_s),
        "Rate": rates(episode) or wording.DASH,
        "Area": wording.number(
            abs(episode.area_uv_s) / wording.UV_PER_MM / 60, "mm·min", decimals=1
        ),
    }
    for index, (label, text) in enumerate(measures.items()):
        top = facts.top + index * SMALL.line_mm
        sheet.text(facts.left, top, label, LABEL)
        sheet.text(facts.left + 14, top, text, SMALL if index else SMALL_STRONG)
    _draw_shares(episode, sheet, facts.inset(top=len(measures) * SMALL.line_mm + 0.5))
    _draw_course(analysis, episode, sheet, course)
    median_beat.draw_median_beats(analysis, episode, sheet, beats)


def _draw_shares(episode: Episode, sheet: Sheet, box: Box) -> None:
    sheet.text(box.left, box.top, "Shape", LABEL)
    shares = sorted(((s, name) for name, s in episode.shape_shares.items() if s > 0), reverse=True)
    room = int(box.height / SMALL.line_mm)
    if len(shares) > room:
        shares[room - 1 :] = [(sum(share for share, _ in shares[room - 1 :]), "others")]
    if not shares:
        sheet.text(box.left + 14, box.top, wording.NOT_MEASURED, SMALL)
    for index, (share, name) in enumerate(shares):
        top = box.top + index * SMALL.line_mm
        sheet.text(box.left + 14, top, typeface.shortened(wording.shape(name), SMALL, 25), SMALL)
        sheet.text(box.right - 9, top, wording.percent(share), SMALL, "right")
        sheet.rectangle(Box(box.right - 8, top + 1.1, 8, 1.9), TINT)
        sheet.rectangle(Box(box.right - 8, top + 1.1, 8 * share, 1.9), ACCENT)


def _draw_course(analysis: Analysis, episode: Episode, sheet: Sheet, box: Box) -> None:
    """The deviation and the heart rate, from before the episode until after it."""
    recording, trend = analysis.recording, analysis.trend
    margin_s = max(episode.duration_s / 2, 120)
    span_s = max(episode.start_s - margin_s, 0), min(episode.end_s + margin_s, recording.duration_s)
    shown = slice(*np.searchsorted(trend.time_s, span_s))
    deviation_mm = course_uv(analysis, episode, shown) / wording.UV_PER_MM
    low_mm = np.fmin.reduce(deviation_mm, initial=-0.9) - 0.2
    high_mm = np.fmax.reduce(deviation_mm, initial=0.9) + 0.4
    upper, lower = (
        Box(box.left + 6, box.top, box.width - 8, 22),
        Box(box.left + 6, box.top + 24, box.width - 8, 11),
    )
    st = Chart(sheet, upper, recording, span_s, (low_mm, high_mm))
    rate = Chart(sheet, lower, recording, span_s, rate_limits_bpm(trend.rate_bpm[shown]))
    if episode.status == "rejected":
        st.shade(episode.start_s, episode.end_s, EPISODE_TINTS["rejected"])
    mark_episode(st, episode)
    for chart, values, colour, title in (
        (st, deviation_mm, INK, "ST, mm"),
        (rate, trend.rate_bpm[shown], ACCENT, "bpm"),
    ):
        chart.rule_values(signed=chart is st)
        chart.rule_times(labelled=chart is rate)
        chart.plot(trend.time_s[shown], values, colour)
        sheet.text(chart.box.left + 0.8, chart.box.top + 0.2, title, CAPTION.coloured(colour))
