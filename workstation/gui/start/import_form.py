"""The three questions about a file: which channels, at what rate, and in what unit."""

import math
from contextlib import suppress

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from workstation.errors import InputError
from workstation.gui.theme import colours
from workstation.model.source import Source
from workstation.recording.leads import MAX_LEADS, RATE_RANGE_HZ, ImportOptions
from workstation.recording.scales import mv_per

_UNTICKED = Qt.CheckState.Unchecked
_COUNTS = "counts"
_UNITS = {"mV": "mV", "µV": "uV", "V": "V", "Counts of a known size": _COUNTS}


class ImportForm(QWidget):
    """An empty answer leaves it to the file. Nothing is filled in that the file does not say."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.channels, self.unit = QListWidget(), QComboBox()
        self.rate, self.count_size = QLineEdit(), QLineEdit()
        self._source: Source | None = None
        self._rows: list[QListWidgetItem] = []
        self.unit.addItem("Unknown: no ST figures", None)
        for title, unit in _UNITS.items():
            self.unit.addItem(title, unit)
        # The style's own empty box cannot be seen on a dark list.
        box = f"border: 1px solid {colours().muted}; width: 12px; height: 12px;"
        self.channels.setStyleSheet(f"QListView::indicator:unchecked {{ {box} }}")
        self.count_size.setPlaceholderText("such as 4.88")
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        self._form.addRow("&ECG leads (tick to analyse, click to see)", self.channels)
        self._form.addRow("Sampling &rate in Hz", self.rate)
        self._form.addRow("&Unit of the values", self.unit)
        self._form.addRow("&Microvolts in one count", self.count_size)
        self._form.setRowVisible(self.count_size, False)
        for signal in (
            self.channels.itemChanged,
            self.channels.currentRowChanged,
            self.rate.textChanged,
            self.unit.currentIndexChanged,
            self.count_size.textChanged,
        ):
            signal.connect(self._edited)

    def fill(self, source: Source, earlier: ImportOptions) -> None:
        named = [str(n) for n, channel in enumerate(source.channels) if channel.is_ecg]
        ticked = earlier.leads.split(",") if earlier.leads else named
        for number, channel in enumerate(source.channels):
            name = channel.name or f"Channel {number + 1}"
            row = QListWidgetItem(f"{name} ({channel.unit or 'no unit'})", self.channels)
            row.setCheckState(Qt.CheckState.Checked if str(number) in ticked else _UNTICKED)
            self._rows.append(row)
        self.channels.setCurrentRow(next(iter(self._ticked), 0))
        self.rate.setText("" if earlier.fs_hz is None else f"{earlier.fs_hz:.15g}")
        if (index := self.unit.findData(earlier.units)) < 0 and earlier.units:
            index = self.unit.findData(_COUNTS)
            self.count_size.setText(earlier.units.removesuffix("uV"))
        self.unit.setCurrentIndex(max(index, 0))
        self._source = source
        self._edited()
        asked = self.rate if source.frame_rate_hz is None else self.unit
        (asked if self._ticked else self.channels).setFocus()

    def options(self, source: Source) -> ImportOptions:
        """Raises `InputError` with what is still to be answered."""
        ticked = self._ticked
        if not 0 < len(ticked) <= MAX_LEADS:
            raise InputError(f"Tick the channels that are ECG leads, {MAX_LEADS} at most.")
        if self.frame_rate_hz(source) is None:
            low_hz, high_hz = RATE_RANGE_HZ
            raise InputError(f"Type the sampling rate, from {low_hz} to {high_hz:,} Hz.")
        if self.unit.currentData() == _COUNTS and self._units is None:
            raise InputError("Type the size of one count, from the recorder's manual.")
        named = [n for n, channel in enumerate(source.channels) if channel.is_ecg]
        return ImportOptions(
            leads=None if ticked == named else ",".join(map(str, ticked)),
            fs_hz=_positive(self.rate.text()),
            units=self._units,
        )

    def frame_rate_hz(self, source: Source) -> float | None:
        """None until there is one at which an ECG can be read."""
        per_frame = self._samples_per_frame(source)
        stated_hz = (source.frame_rate_hz or 0) * per_frame
        fs_hz = (_positive(self.rate.text()) or 0) if self.rate.text().strip() else stated_hz
        return fs_hz / per_frame if RATE_RANGE_HZ[0] <= fs_hz <= RATE_RANGE_HZ[1] else None

    def mv_per_unit(self, source: Source, channel: int) -> float | None:
        """As in the import, the chosen unit is for the leads that lack one, or for all if none."""
        stated = [mv_per(each.unit or "") for each in source.channels]
        some_lack_one = any(stated[n] is None for n in self._ticked)
        if self.unit.currentData() is None or (stated[channel] and some_lack_one):
            return stated[channel]
        return mv_per(self._units or "")

    @property
    def _ticked(self) -> list[int]:
        return [n for n, row in enumerate(self._rows) if row.checkState() != _UNTICKED]

    @property
    def _units(self) -> str | None:
        if self.unit.currentData() != _COUNTS:
            return self.unit.currentData()
        size_uv = _positive(self.count_size.text())
        return f"{size_uv:.15g}uV" if size_uv else None

    def _samples_per_frame(self, source: Source) -> int:
        """The rate that the user gives is the first lead's."""
        return source.channels[next(iter(self._ticked), 0)].samples_per_frame

    def _edited(self) -> None:
        if (source := self._source) is None:
            return
        stated_hz = (source.frame_rate_hz or 0) * self._samples_per_frame(source)
        hint = f"{stated_hz:g}, as the file says" if stated_hz else "The file does not say"
        self.rate.setPlaceholderText(hint)
        meant = self._ticked or [self.channels.currentRow()]
        stated = any(mv_per(source.channels[n].unit or "") for n in meant)
        self.unit.setItemText(0, "As the file says" if stated else "Unknown: no ST figures")
        self._form.setRowVisible(self.count_size, self.unit.currentData() == _COUNTS)
        self.changed.emit()


def _positive(typed: str) -> float | None:
    """With a decimal point or comma. "1,000" could be either of two numbers, so it is neither."""
    whole, comma, decimals = typed.strip().partition(",")
    with suppress(ValueError):
        number = float(f"{whole}.{decimals}" if comma else whole)
        if 0 < number < math.inf and (len(decimals) != 3 or whole == "0"):
            return number
    return None
