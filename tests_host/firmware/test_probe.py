"""`ledwave probe` over the emulator's serial port, answered from the light on the pins."""

import json

import numpy as np
import pytest

import emulator
from ledwave_host import profiles
from ledwave_host.cli import main
from tests_host.host.probe.observer import Observer, colours_of
from tests_host.support import USUAL_GPIOS

# Slow clocks and short cycles keep the emulator quick while the panel is lit.
KNOWN = {"version": 1, "width": 16, "height": 8, "clock_hz": 200_000}
WIRING = {"rows": "token-b-low", "color_order": "BRG", "layout": {"halves": "interleaved"}}
WATCH_MS = 150


@pytest.mark.only("micropython", "rp2040")
@pytest.mark.parametrize(
    "chips", [{"chip": "dp3365s", "groups": 2}, {"chip": "sm16238s", "depth": 6}], ids=["dp", "sm"]
)
def test_the_answers_lead_to_the_card_and_quitting_darkens_it(
    firmware, chips, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "known.json").write_text(json.dumps(KNOWN | chips))
    with emulator.serve_and_record(firmware, USUAL_GPIOS) as (port, trace_after):

        def watch():
            return profiles.virtual_panel(KNOWN | chips | WIRING).feed(trace_after(WATCH_MS))

        def look():
            if chips["chip"] == "dp3365s":
                return watch().light
            before = watch().total_lit_ns
            return watch().total_lit_ns - before

        observer = Observer(lambda: capsys.readouterr().out, look)
        answers = []

        def answer(prompt):
            answers.append(observer(prompt))
            return "q" if "test card" in observer.text else answers[-1]

        monkeypatch.setattr("builtins.input", answer)
        assert main(["probe", "--profile", "known.json", "--device", port]) == 0
        assert "and the token-b-low row driver" in observer.text
        assert answers[-1] == "1"  # The card was right.

        assert not colours_of(look()).any()
        trace = trace_after(WATCH_MS)
    last_edge = np.concatenate([signal.edges for signal in trace.signals.values()]).max()
    assert trace.end_ns - last_edge > WATCH_MS * 1e6
    assert not (tmp_path / "panel.json").exists()
