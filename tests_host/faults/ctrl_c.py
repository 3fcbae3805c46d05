"""Raises KeyboardInterrupt in lib/ at the places where a firmware can.

Both look for it after each jump, and CircuitPython after each method call too (py/vm.c).
"""

import ast
import dis
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

# These modules change no hardware, so Ctrl-C in them is the same as Ctrl-C in their caller.
_PURE = ("pixels", "assembler", "reference", "pio_program", "pio_streams", "spwm.timing")
_PURE += ("registers", "chips")


@cache
def _method_call_ends(path):
    nodes = ast.walk(ast.parse(Path(path).read_bytes()))
    calls = [n for n in nodes if isinstance(n, ast.Call) and isinstance(n.func, ast.Attribute)]
    return {(call.end_lineno, call.end_col_offset) for call in calls}


@cache
def _places(code, firmware):
    """A name for each instruction that is followed by a check, by offset."""
    path, places = Path(code.co_filename), {}
    for step in dis.get_instructions(code):
        end = step.positions.end_lineno, step.positions.end_col_offset
        is_call = step.opname in ("CALL", "CALL_KW", "CALL_FUNCTION_EX")
        calls_method = is_call and end in _method_call_ends(path)
        if "JUMP" in step.opname or calls_method and firmware == "circuitpython":
            places[step.offset] = f"{path.parent.name}/{path.stem}:{end[0]}+{step.offset}"
    return places


@contextmanager
def ctrl_c_at(moment, firmware, callback=None):
    """Interrupt at `moment`, a place in the code and which visit to it. Yields those passed.

    With a `callback`, that runs there instead, as MicroPython's scheduler would run it.
    """
    passed, runs = [], {}

    def on_call(frame, *_):
        name = frame.f_globals.get("__name__", "")
        is_function = frame.f_code.co_flags & 1  # not the body of a module or class
        if not (name.startswith("ledwave.") and is_function) or any(p in name for p in _PURE):
            return None
        frame.f_trace_opcodes, frame.f_trace_lines = True, False
        places, place = _places(frame.f_code, firmware), None

        def on_step(frame, event, _):
            nonlocal place
            if event == "opcode" and place:
                runs[place] = runs.get(place, 0) + 1
                passed.append((place, runs[place]))
                if passed[-1] == moment:
                    if not callback:
                        raise KeyboardInterrupt
                    callback()
            place = places.get(frame.f_lasti) if event == "opcode" else None
            return on_step

        return on_step

    before = sys.gettrace()
    sys._getframe().f_trace_opcodes = True  # Python 3.12 wants this before tracing starts
    sys.settrace(on_call)
    try:
        yield passed
    finally:
        sys.settrace(before)
