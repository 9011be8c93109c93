import threading

import pytest
from PyQt6.QtCore import Qt

from workstation.errors import InputError
from workstation.gui.start import physionet
from workstation.gui.start.physionet import download, record_names
from workstation.gui.start.physionet_dialog import PhysioNetDialog
from workstation.recording.importer import open_recording
from workstation.synthetic import write_wfdb

EDB = "edb/1.0.0"
SIGNAL = f"/files/{EDB}/e0103.dat"


@pytest.fixture(autouse=True)
def database(site, made):
    folder = site.folder / "files" / EDB
    folder.mkdir(parents=True)
    write_wfdb(made, folder / "e0103")
    (folder / "RECORDS").write_text("e0104\ne0103\n")
    (folder / "ANNOTATORS").write_text("atr\treference\nxws\tnot for every record\n")
    return folder


@pytest.fixture
def dialog(qtbot):
    dialog = PhysioNetDialog()
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def files_in(home):
    return sorted(path.name for path in (home / "downloads").rglob("*") if path.is_file())


def go_offline(site):
    site.instead = {path: lambda request: None for path in (*site.asked, f"/files/{EDB}/e0103.hea")}


def send_half(request, then=lambda: None):
    request.send_response(200)
    request.send_header("Content-Length", str(2 << 16))
    request.end_headers()
    request.wfile.write(bytes(1 << 16))
    then()


def test_enter_downloads_a_record_that_opens(qtbot, dialog, site, database, home):
    assert site.asked == []
    with qtbot.waitSignal(dialog.accepted):
        qtbot.keyClick(dialog.record, Qt.Key.Key_Return)
    assert files_in(home) == ["e0103.atr", "e0103.dat", "e0103.hea"]
    assert dialog.path.with_suffix(".dat").read_bytes() == (database / "e0103.dat").read_bytes()
    assert open_recording(dialog.path).duration_s == 120


def test_the_records_can_be_listed(qtbot, dialog):
    qtbot.mouseClick(dialog.list_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: dialog.record.count() == 2)
    assert dialog.record.currentText() == "e0103"


def test_offline_is_said_plainly_and_can_be_tried_again(qtbot, dialog, site):
    go_offline(site)
    qtbot.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(dialog.open_button.isEnabled)
    assert dialog.message.text() == "⚠ PhysioNet cannot be reached: check the internet connection."
    site.instead = {}
    with qtbot.waitSignal(dialog.accepted):
        qtbot.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)


def test_progress_shows_and_cancel_leaves_nothing(qtbot, dialog, site, home):
    go_on = threading.Event()

    def slowly(request):
        send_half(request, then=lambda: go_on.wait(10))
        request.wfile.write(bytes(1 << 16))

    site.instead[SIGNAL] = slowly
    qtbot.mouseClick(dialog.open_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: dialog.message.text() == "Downloading e0103.dat: 0.1 MB")
    assert dialog.bar.value() == dialog.bar.maximum() / 2
    qtbot.mouseClick(dialog.cancel_button, Qt.MouseButton.LeftButton)
    assert (dialog.isVisible(), dialog.path) == (False, None)
    go_on.set()
    qtbot.waitUntil(lambda: files_in(home) == [])


def test_a_broken_download_is_never_taken_for_a_whole_one(site, home, database):
    site.instead[SIGNAL] = send_half
    with pytest.raises(InputError, match="cannot be reached"):
        download(EDB, "e0103")
    assert files_in(home) == []
    site.instead = {}
    signal = download(EDB, "e0103").with_suffix(".dat")
    assert signal.read_bytes() == (database / "e0103.dat").read_bytes()


def send_unmeasured(content):
    def send(request):
        request.send_response(200)
        request.end_headers()
        request.wfile.write(content)

    return send


PAGE = b"\n<!DOCTYPE html><html>Sign in</html>"


@pytest.mark.parametrize("name", ["e0103.hea", "e0103.dat", "e0103.atr"])
@pytest.mark.parametrize("fault", ["cut short", "sign in"])
def test_a_cut_file_or_a_web_page_is_not_kept(site, database, home, name, fault):
    whole = (database / name).read_bytes()
    bad = whole[: len(whole) // 3 | 1] if fault == "cut short" else PAGE
    site.instead[f"/files/{EDB}/{name}"] = send_unmeasured(bad)
    with pytest.raises(InputError, match=fault):
        download(EDB, "e0103")
    assert not {name, "e0103.hea"} & set(files_in(home))
    site.instead = {}
    kept = download(EDB, "e0103").with_name(name)
    kept.write_bytes(bad)
    download(EDB, "e0103")
    assert kept.read_bytes() == whole


def test_a_record_that_was_published_a_sample_short_is_fetched(database):
    (database / "e0103.dat").write_bytes((database / "e0103.dat").read_bytes()[:-4])
    assert download(EDB, "e0103").exists()


@pytest.mark.parametrize(
    ("path", "ask"),
    [
        ("/content/edb/", lambda: download("edb", "e0103")),
        (f"/files/{EDB}/ANNOTATORS", lambda: download(EDB, "e0103")),
        (f"/files/{EDB}/RECORDS", lambda: record_names(EDB)),
    ],
)
def test_no_request_waits_for_ever(site, monkeypatch, path, ask):
    monkeypatch.setattr(physionet, "_PATIENCE_S", 1)
    given_up, was_waiting = threading.Event(), []
    site.instead[path] = lambda request: was_waiting.append(not given_up.wait(20))
    with pytest.raises(InputError, match="cannot be reached"):
        ask()
    assert (site.asked[-1], was_waiting) == (path, [])
    given_up.set()


def test_a_downloaded_record_opens_offline(site):
    path = download(EDB, "e0103")
    site.asked.clear()
    assert (download(EDB, "e0103.hea"), site.asked) == (path, [])


def test_a_database_without_a_version_gets_its_latest(site):
    (page := site.folder / "content/edb").mkdir(parents=True)
    (page / "index.html").write_text("<p>Version: 1.0.0</p>")
    assert download("edb", "e0103").match(f"{EDB}/e0103.hea")


def test_segments_are_fetched(database):
    (database / "long.hea").write_text("long/3 2 250 60500\ne0103 30000\n~ 500\ne0103 30000\n")
    assert open_recording(download(EDB, "long")).duration_s == 242


@pytest.mark.parametrize(
    ("header", "name", "record", "said"),
    [
        ("", EDB, "e9999", "PhysioNet has no record edb/1.0.0/e9999"),
        ("", "nodb", "100", "PhysioNet has no database nodb"),
        ("", EDB, "", "'' is not the name of a record"),
        ("", EDB, "../e0103", "is not the name of a record"),
        ("x 1 250\n../x.dat 16\n", EDB, "x", "is not the name of a signal file"),
        ("x 1 250\nx.dat 16\n", EDB, "x", "PhysioNet has no file edb/1.0.0/x.dat"),
        ("<html>Welcome, guest</html>", EDB, "x", "does this network ask you to sign in"),
        ("", EDB, "x", "no WFDB header"),
    ],
)
def test_what_is_wrong_is_named(database, home, header, name, record, said):
    (database / "x.hea").write_text(header)
    with pytest.raises(InputError, match=said):
        download(name, record)
    assert files_in(home) == []


@pytest.mark.parametrize(("status", "said"), [(403, "is not public"), (503, "error 503")])
@pytest.mark.parametrize("file", ["e0103.dat", "ANNOTATORS"])
def test_a_refusal_is_not_called_offline(site, file, status, said):
    site.instead[f"/files/{EDB}/{file}"] = lambda request: request.send_error(status)
    with pytest.raises(InputError, match=said):
        download(EDB, "e0103")
