"""A JSON reader that names the line of a mistake, and is as strict on a board as on a PC.

The boards' own `json` ignores commas and colons, and every `json` lets a repeated key win.
"""

import json

if False:
    from typing import Any

_DEEPEST = 6  # a board's stack is small
_LONGEST_WORD = 32
_SPACE = (b" ", b"\t", b"\r", b"\n")
_ENDS_WORD = _SPACE + (b",", b":", b"]", b"}", b'"', b"")


def parse(data: bytes) -> "Any":
    """The value in UTF-8 `data`, with the keys of its objects in lower case."""
    reader = _Reader(data)
    value = reader.value(0)
    if reader.peek():
        raise reader.mistake("more follows the end of the JSON; remove it")
    return value


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 3 if data.startswith(b"\xef\xbb\xbf") else 0

    def mistake(self, what: str) -> ValueError:
        before = self._data[: self._at]
        line = 1 + (before.count(b"\n") or before.count(b"\r"))
        return ValueError(f"line {line}: {what}")

    def peek(self) -> bytes:
        """The next byte that is not white space; empty at the end."""
        while self._byte() in _SPACE:
            self._at += 1
        return self._byte()

    def value(self, depth: int) -> "Any":
        first = self.peek()
        if first == b'"':
            return self._text()
        if first not in (b"[", b"{"):
            return self._word()
        if depth == _DEEPEST:
            raise self.mistake(f"brackets nest more than {_DEEPEST} deep; remove some")
        self._at += 1
        items: Any = [] if first == b"[" else {}
        closer = "]" if first == b"[" else "}"
        while self._has_more(closer, bool(items)):
            if first == b"[":
                items.append(self.value(depth + 1))
            else:
                key = self._key(items)
                items[key] = self.value(depth + 1)
        return items

    def _byte(self) -> bytes:
        return self._data[self._at : self._at + 1]

    def _has_more(self, closer: str, after_item: bool) -> bool:
        if self.peek() == closer.encode():
            self._at += 1
            return False
        if after_item:
            comma = self._at
            self._pass(b",", f"a comma or a {closer}")
            if self.peek() == closer.encode():
                self._at = comma
                raise self.mistake(f"a comma comes before the closing {closer}; remove the comma")
        return True

    def _key(self, taken: "dict[str, Any]") -> str:
        if self.peek() != b'"':
            raise self._expected("a key in straight double quotes")
        key = self._text().strip(" ").lower()
        if key in taken:
            raise self.mistake(f"the key {repr(key)} is given twice; keep one")
        self._pass(b":", "a colon")
        return key

    def _text(self) -> str:
        start = self._at
        self._at += 1
        while self._byte() != b'"':
            if self._byte() < b" ":
                raise self.mistake("text must end on its line, and hold no tab; close its quotes")
            if self._byte() == b"\\":
                self._escape()
            self._at += 1
        self._at += 1
        try:
            return str(json.loads(self._data[start : self._at].decode()))
        except UnicodeError:
            raise self.mistake("the text is not UTF-8; save the file as UTF-8")

    def _escape(self) -> None:
        """MicroPython's `json` would let the likes of C:\\users through."""
        self._at += 1
        digits = self._data[self._at + 1 : self._at + 5].lower()
        is_code = self._byte() == b"u" and not digits.strip(b"0123456789abcdef")
        if not (is_code or self._byte() in b'"\\/bfnrt'):
            raise self.mistake("the text has a lone backslash; write two")

    def _word(self) -> "Any":
        start = self._at
        while self._byte() not in _ENDS_WORD and self._at - start <= _LONGEST_WORD:
            self._at += 1
        word = self._data[start : self._at].lower()
        try:
            if 0 < len(word) <= _LONGEST_WORD:
                return _meaning(word.decode())
        except ValueError:
            pass
        self._at = start
        raise self._expected('a value such as 12, true or "0x0B"')

    def _pass(self, byte: bytes, name: str) -> None:
        if self.peek() != byte:
            raise self._expected(name)
        self._at += 1

    def _expected(self, what: str) -> ValueError:
        if not self.peek():
            return self.mistake(f"the file ends where {what} should be; complete it")
        if self._byte() in (b"/", b"#"):
            return self.mistake("JSON has no comments; remove this one")
        ahead = self._data[self._at : self._at + 12].split()[0]
        found = "".join([chr(byte) if 32 < byte < 127 else "?" for byte in ahead])
        return self.mistake(f"found {found} in place of {what}; correct it")


def _meaning(word: str) -> "Any":
    if word in ("true", "false", "null"):
        return None if word == "null" else word == "true"
    digits = word.lstrip("-")
    if digits.strip("0123456789.e+-") or not digits[:1].isdigit():
        raise ValueError
    if digits[0] == "0" and digits[1:2].isdigit():
        raise ValueError  # 060 may have been meant as hex
    return int(word) if digits.isdigit() else float(word)
