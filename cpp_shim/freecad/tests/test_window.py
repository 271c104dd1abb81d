"""The real window, under Xvfb. window.py works it from inside."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.mark.parametrize("story", ["applying", "setting", "choosing"])
def test_a_new_user_on_a_small_screen(tmp_path, story):
    mod = tmp_path / ".local/share/FreeCAD/Mod"
    mod.mkdir(parents=True)
    (mod / "toolseq").symlink_to(os.environ["TOOLSEQ_ADDON"])
    # As root, the start page's web engine would end the program.
    (tmp_path / "user.cfg").write_text(
        '<?xml version="1.0"?><FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp">'
        '<FCParamGroup Name="Preferences"><FCParamGroup Name="General">'
        '<FCText Name="AutoloadModule">PartWorkbench</FCText>'
        "</FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>"
    )
    script = Path(__file__).with_name("window.py")
    # At any other dpi, Qt scales its windows, and the clicks would miss.
    done = subprocess.run(
        ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24 -dpi 96", "freecad", "-u", tmp_path / "user.cfg", script],
        env={**os.environ, "HOME": str(tmp_path), "TOOLSEQ_STORY": story, "PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
        timeout=900,
        check=False,
    )
    verdict = tmp_path / "verdict"
    assert verdict.exists(), done.stderr[-3000:]
    if verdict.read_text() != "passed":
        pytest.fail(verdict.read_text() + done.stderr[-3000:], pytrace=False)
    assert done.stderr.count("Traceback") == 0, done.stderr[-3000:]
