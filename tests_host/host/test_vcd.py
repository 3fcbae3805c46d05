"""Our dumps, read back by pyvcd and by sigrok."""

import shutil
import subprocess

import numpy as np
import pytest
from vcd.reader import TokenKind, tokenize

from ledwave_host.trace import Signal, Trace


def signal(initial, edges):
    return Signal(initial, np.array(edges, dtype=np.int64))


def dump_and_read(trace, path):
    """Each signal's (time, level) pairs, and every timestamp."""
    trace.save_vcd(path)
    names, changes, times = {}, {}, []
    with open(path, "rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.TIMESCALE:
                assert str(token.timescale) == "1 ns"
            elif token.kind is TokenKind.VAR:
                names[token.var.id_code] = token.var.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                times.append(token.time_change)
            elif token.kind is TokenKind.CHANGE_SCALAR:
                code, level = token.scalar_change
                changes.setdefault(names[code], []).append((times[-1], int(level)))
    return changes, times


def test_levels_and_times_come_back(tmp_path):
    signals = {"CLK": signal(0, [140, 180, 220]), "OE": signal(1, [180]), "A": signal(1, [])}
    changes, times = dump_and_read(Trace(signals, 100, 300), tmp_path / "t.vcd")
    assert changes == {
        "CLK": [(100, 0), (140, 1), (180, 0), (220, 1)],
        "OE": [(100, 1), (180, 0)],
        "A": [(100, 1)],
    }
    assert times == [100, 140, 180, 220, 300]


def test_an_edge_at_the_very_start_and_one_after_an_hour(tmp_path):
    hour = 3600 * 10**9
    trace = Trace({"DIN": signal(0, [0, hour])}, 0, hour + 1)
    changes, times = dump_and_read(trace, tmp_path / "t.vcd")
    assert changes == {"DIN": [(0, 0), (0, 1), (hour, 0)]}
    assert times == [0, hour, hour + 1]


def test_a_long_trace_of_many_signals(tmp_path):
    random = np.random.default_rng(1)
    edges = {f"DIN{n}": np.cumsum(random.integers(1, 4, 1200)).tolist() for n in range(60)}
    trace = Trace({name: signal(0, times) for name, times in edges.items()}, 0, 5000)
    changes, times = dump_and_read(trace, tmp_path / "t.vcd")
    assert times == sorted(set(times))
    for name, expected in edges.items():
        assert changes[name] == [(time, n % 2) for n, time in enumerate([0, *expected])]


def test_an_empty_trace(tmp_path):
    assert dump_and_read(Trace({}, 0, 0), tmp_path / "t.vcd") == ({}, [0])


def test_a_name_that_would_break_the_file_is_refused(tmp_path):
    with pytest.raises(ValueError, match="'my pin'.*without spaces"):
        Trace({"my pin": signal(0, [])}, 0, 1).save_vcd(tmp_path / "t.vcd")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="needs sigrok-cli")
def test_sigrok_decodes_the_bytes_that_were_clocked_out(tmp_path):
    message = b"\x00\xffledwave\xa5"
    bits = np.unpackbits(np.frombuffer(message, np.uint8))
    end = 80 * len(bits)
    signals = {
        "R1": Signal.from_levels(np.arange(0, end, 80), bits),
        "CLK": signal(0, range(40, end, 40)),
    }
    Trace(signals, 0, end).save_vcd(tmp_path / "t.vcd")
    command = "sigrok-cli -I vcd -i t.vcd -P spi:clk=CLK:mosi=R1 -B spi=mosi".split()
    assert subprocess.check_output(command, cwd=tmp_path) == message
