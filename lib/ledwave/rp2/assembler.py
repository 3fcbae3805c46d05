"""A small PIO assembler, so that both firmwares load the same words from the same text.

It reads the syntax of pioasm, with every operand spelt out and no expressions. Its one directive is
`.side_set`, which may change between the parts of a program that different machines run.
"""

SET_UP_ONLY = ONE_STAGE_ONLY = True

# For each instruction: its opcode, then the names that its operands can have, in code order.
_SOURCES = "pins x y null . status isr osr"
_OPERANDS = {
    "jmp": (0x0000, ". !x x-- !y y-- x!=y pin !osre"),
    "wait": (0x2000, "gpio pin irq"),
    "in": (0x4000, _SOURCES),
    "out": (0x6000, "pins x y null pindirs pc isr exec"),
    "push": (0x8000, "noblock block"),
    "pull": (0x8080, "noblock block"),
    "mov": (0xA000, "pins x y . exec pc isr osr"),
    "irq": (0xC000, "set wait clear"),
    "set": (0xE000, "pins x y . pindirs"),
}


def assemble(text: str) -> "tuple[list[int], dict[str, int]]":
    """The words of a program loaded at 0, and the address of each label."""
    lines, labels = [], {}
    address = 0
    for line in text.split("\n"):
        words = line.split(";")[0].replace(",", " ").split()
        while words and words[0].endswith(":"):
            labels[words.pop(0)[:-1]] = address
        if words:
            lines.append(words)
            address += words[0] != ".side_set"

    program = []
    side_bits = enable = 0
    for words in lines:
        if words[0] == ".side_set":
            enable = words[-1] == "opt"
            side_bits = int(words[1]) + enable
            continue
        extra = int(words.pop()[1:-1]) if words[-1].startswith("[") else 0
        if "side" in words:
            extra |= enable << 4 | int(words.pop()) << 5 - side_bits
            words.pop()
        program.append(_encode(words, labels) | extra << 8)
    return program, labels


def _encode(words: "list[str]", labels: "dict[str, int]") -> int:
    if words == ["nop"]:
        words = ["mov", "y", "y"]
    name, last = words[0], words[-1]
    code, operands = _OPERANDS[name]
    if name == "wait":
        code |= int(words.pop(1)) << 7
    if name != "jmp" or len(words) > 2:
        code |= operands.split().index(words[1]) << 5
    if name == "mov":
        operation = last.startswith("~") + 2 * last.startswith(":")
        return code | operation << 3 | _SOURCES.split().index(last.lstrip("~:"))
    if name in ("push", "pull"):
        return code
    return code | (labels[last] if last in labels else int(last) & 31)
