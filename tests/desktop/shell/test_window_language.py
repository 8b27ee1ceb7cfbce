"""Which language the window speaks, and Qt with it."""

import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialogButtonBox, QDoubleSpinBox

from taktplan.language import spoken
from taktplan_desktop import app, language
from taktplan_desktop.shell import actions


@pytest.fixture
def install(qapp):
    usual = QLocale()
    yield lambda code: language.install(qapp, code)
    language.install(qapp, "en")
    QLocale.setDefault(usual)


@pytest.mark.parametrize(
    ("wishes", "code"), [(["fr-FR", "pl-PL", "de"], "pl"), (["de-AT"], "de"), (["den", "C"], "en")]
)
def test_the_first_language_that_is_known_counts(wishes, code):
    assert language.first_known(wishes) == code


def test_qts_buttons_and_numbers_follow(install):
    for code, cancel, number in [
        ("de", "Abbrechen", "1,50"),
        ("pl", "Anuluj", "1,50"),
        ("en", "Cancel", "1.50"),
    ]:
        install(code)
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        said = spoken(), box.buttons()[0].text(), QDoubleSpinBox(value=1.5).text()
        assert said == (code, cancel, number)
        assert QKeySequence("Ctrl+PgDown").toString() == "Ctrl+PgDown"


def test_the_setting_is_kept_and_confirmed_in_the_new_language(planner, monkeypatch):
    monkeypatch.setattr(actions, "tr", lambda text: f"{spoken()}: {text}")
    assert planner.menu_item("View", "Language", "System").isChecked()
    planner.menu("View", "Language", "Polski")
    planner.wait_for("pl: The language will apply")
    assert spoken() == "en"
    planner.restart()
    assert planner.menu_item("View", "Language", "Polski").isChecked()
    assert not planner.menu_item("View", "Language", "System").isChecked()


# Starts the program, and prints the languages of all texts that were asked for until it shows.
LISTENING = """
import sys
from taktplan import language
asked, catalogue = set(), language._catalogue
language._catalogue = lambda code: asked.add(code) or catalogue(code)
from PySide6.QtWidgets import QApplication
from taktplan_desktop import app
QApplication.exec = lambda _: print(*asked) or 0
app.main(sys.argv[1:])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="sets the system's language as Linux does")
@pytest.mark.parametrize(
    ("setting", "arguments", "code"),
    [("damaged", [], "de"), ("pl", [], "pl"), ("pl", ["--language", "en"], "en")],
)
def test_the_option_beats_the_setting_and_that_the_system(tmp_path, setting, arguments, code):
    (tmp_path / "taktplan.ini").write_text(f"[General]\nlanguage={setting}\n")
    homes = {"XDG_CONFIG_HOME": str(tmp_path), "XDG_STATE_HOME": str(tmp_path)}
    env = os.environ | homes | {"LANGUAGE": "de_AT", "LC_ALL": "de_AT.UTF-8"}
    command = [sys.executable, "-c", LISTENING, *arguments]
    assert subprocess.check_output(command, env=env, text=True, timeout=180).split() == [code]


@pytest.mark.parametrize(("arguments", "code"), [([], "en"), (["--language", "pl"], "pl")])
def test_an_export_is_english_unless_told(install, monkeypatch, arguments, code):
    install("de")
    monkeypatch.setattr("taktplan_desktop.printing.headless.export", lambda *_: spoken())
    assert app.main(["plan.takt", "--export", "out.pdf", *arguments]) == code
