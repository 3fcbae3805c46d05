"""A user's text is still that text, and nothing more, once MicroPython has compiled it."""

import json
from types import SimpleNamespace

import pytest

from ledwave_host.board import device
from ledwave_host.board.installer.stores import ReplStore
from ledwave_host.cli import main
from tests_host.install.drives import contents
from tests_host.runtimes.programs import find, output_of

TEXTS = [
    "it's \"5 µs\" '''",
    "a\nraise SystemExit(3)\r\n#",
    "');raise SystemExit(3)#",
    "C:\\new\\x41\\",
    "\x01\x02\x03\x04\x05\x1b\x7f",
    "{1+1} %s é 灯 💡 \u2028",
]


def recording_link(answer=lambda code: b""):
    sent = []
    transport = SimpleNamespace(exec_raw=lambda code, _: sent.append(code) or (answer(code), b""))
    return device.Link(transport, "port"), sent


def on_micropython(sent):
    code = "\n".join(sent)
    assert code.isascii() and code.replace("\n", "").isprintable()  # Ctrl-A to E steer a REPL.
    return output_of(find("micropython"), "-c", code)


def test_text_deep_in_a_drivers_keywords_arrives_whole():
    link, sent = recording_link()
    code = "print([list(text.encode()) for text in order[1]['layout']])"
    link.run(code, order=("DP3365S", {"layout": TEXTS}))
    assert json.loads(on_micropython(sent)) == [list(text.encode()) for text in TEXTS]


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_the_installer_takes_any_folder_file_name_and_content(text, tmp_path):
    find("micropython")
    home = tmp_path / text
    home.mkdir()
    link, sent = recording_link(lambda code: ascii([f"{home}/lib"]).encode())
    store = ReplStore(link)
    for name in "old", text:
        store.write(name, text.encode(), int)
    store.rename(text, f"{text}.bak")
    store.remove("old")
    on_micropython(sent)
    assert contents(home) == {f"lib/ledwave/{text}.bak": text.encode()}


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
@pytest.mark.parametrize(
    "command", ["install --board", "install --chips", "show --board", "probe --board"]
)
def test_a_name_that_would_become_code_must_be_a_known_one(command, text, monkeypatch):
    monkeypatch.setattr(device, "find", pytest.fail)
    try:
        status = main([*command.split(), "pico" + text, "--device", "PORT"])
    except SystemExit as stop:
        status = stop.code
    assert status == 2


@pytest.mark.parametrize("key", ["chip", "rows", "color_order", "register_set", "layout"])
def test_a_profiles_values_are_checked_before_a_board_is_looked_for(key, tmp_path, monkeypatch):
    monkeypatch.setattr(device, "find", pytest.fail)
    path = tmp_path / "panel.json"
    for text in TEXTS:
        value = {"fold": text} if key == "layout" else text
        profile = {"version": 1, "chip": "dp3365s", "width": 32, "height": 8, key: value}
        path.write_text(json.dumps(profile))
        for command in "show", "probe":
            options = ["-o", str(tmp_path / "out")] * (command == "probe")
            assert main([command, *options, "--profile", str(path), "--device", "PORT"]) == 2
