"""The strand kernel of `viper` in ARMv6-M assembler, written out for one format and pin order.

The table gives each value its level as 16 bytes of one bit. For every position, r0 to r3 gather
the 16 output bytes: shifted left to make room for each signal in turn, highest pin first.
"""

import micropython
from uctypes import addressof

if False:
    from typing import Any

# r8 and r9 point at the upper and lower pixel, r10 at the table, r11 at the output,
# r12 at the job's steps and lr at the output's end.
_KERNEL = """
@micropython.asm_thumb
def kernel(r0, r1, r2, r3):  # job, pixels, output, table
    mov(r4, r8); mov(r5, r9); mov(r6, r10); mov(r7, r11); push({r4, r5, r6, r7})
    mov(r10, r3)
    ldr(r4, [r0, 24]); add(r4, r4, r2); mov(lr, r4)
    data(2, 0xC870)  # ldmia r0!, {r4-r6}
    mov(r12, r0)
    add(r6, r6, r2); mov(r11, r6)
    mov(r8, r3); mov(r9, r3)  # a dark half reads the table's first entry, which is zeros
    cmp(r4, 0); blt(LOWER); add(r4, r4, r1); mov(r8, r4)
    label(LOWER)
    cmp(r5, 0); blt(NEXT); add(r5, r5, r1); mov(r9, r5)
    label(NEXT)
    GATHER
    mov(r4, r11); data(2, 0xC40F)  # stmia r4!, {r0-r3}
    mov(r2, r12); data(2, 0xCA07)  # ldmia r2, {r0-r2}
    data(2, 0x4480, 0x4489, 0x4493, 0x45F3)  # add r0-r2 to r8, r9, r11, then cmp r11, lr
    bne(NEXT)
    pop({r4, r5, r6, r7}); mov(r8, r4); mov(r9, r5); mov(r10, r6); mov(r11, r7)
    mov(r0, 0)
"""


def build_kernel(signals: "Any", pixels: "Any") -> "Any":
    """None where it cannot serve: 16-bit values, words at odd addresses, other processors."""
    code = []
    above = -1
    for half, low, high, shift, mask, start, bit in sorted(signals, key=lambda s: -s[6]):
        if start < 0 or low != high and addressof(pixels) & 1:
            return None
        r = "r0" if above < 0 else "r4"  # the first signal loads straight into r0 to r3
        code.append(f"mov({r}, r{8 + half})")
        if low == high:
            code.append(f"ldrb({r}, [{r}, {low}])")
        else:
            size = len(bin(mask)) - 2
            code.append(f"ldrh({r}, [{r}, 0])")
            if low > high:
                code.append(f"data(2, {0xBA40 if above < 0 else 0xBA64})")  # rev16
            code.append(f"lsl({r}, {r}, {32 - size - shift}); lsr({r}, {r}, {32 - size})")
            code.append(f"add({r}, {start})")
        code.append(f"lsl({r}, {r}, 4)")
        if above < 0:
            code.append("data(2, 0x4450, 0xC80F)")  # add r0, r10; ldmia r0, {r0-r3}
        else:
            code.append("data(2, 0x4454, 0xCCF0)")  # add r4, r10; ldmia r4, {r4-r7}
            for n in range(4):
                code.append(f"lsl(r{n}, r{n}, {above - bit}); add(r{n}, r{n}, r{n + 4})")
        above = bit
    text = _KERNEL.replace("GATHER", "; ".join(code)).replace("; ", "\n    ")
    scope: dict[str, Any] = {"micropython": micropython}
    try:
        exec(text, scope)
    except SyntaxError:  # no assembler for Arm in this firmware
        return None
    return scope["kernel"]
