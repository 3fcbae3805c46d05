"""The kernel of `viper` for every format and processor. A job is described there."""

import micropython

if False:
    from typing import Any

    ptr8: Any
    ptr16: Any
    ptr32: Any
    uint: Any


@micropython.viper
def kernel(job: ptr32, pixels: ptr8, output: ptr32, levels: ptr16):  # type: ignore[no-untyped-def]
    at = job[2]
    done = 0
    ones = 0x01010101
    end = job[6]
    strand = 0
    while strand < job[19]:
        first = second = third = fourth = 0
        signal = 20
        while signal < job[13]:
            half = job[signal]
            if not job[half] >> 31:
                pixel = (job[half] + done * job[3 + half] + strand * job[15 + half]) & 0xFFFFFF
                level = pixels[pixel + job[signal + 1]] | pixels[pixel + job[signal + 2]] << 8
                level = level >> job[signal + 3] & job[signal + 4]
                if job[signal + 5] >> 31:  # 16 bits: round(level x peak / 65535)
                    scaled = uint(level * job[11] + 0x8000)
                    level = int(scaled + (scaled >> 16) >> 16)
                else:
                    level = levels[job[signal + 5] + level]
                # The product has a nibble's bits, highest first, at bit 3 of each byte.
                bit = job[signal + 6]
                first |= ((level >> 12) * 0x08040201 >> 3 & ones) << bit
                second |= ((level >> 8 & 15) * 0x08040201 >> 3 & ones) << bit
                third |= ((level >> 4 & 15) * 0x08040201 >> 3 & ones) << bit
                fourth |= ((level & 15) * 0x08040201 >> 3 & ones) << bit
            signal += 7
        if signal == job[14]:
            word = at >> 2
            output[word] = first
            output[word + 1] = second
            output[word + 2] = third
            output[word + 3] = fourth
        passes = ptr8(output)
        to = at
        while signal < job[14]:
            bit = job[signal]
            word = fourth if bit < 4 else third if bit < 8 else second
            passes[to] = word >> 24 - 8 * (bit & 3)
            to += job[12]
            signal += 1
        at += job[5]
        done += 1
        if at == end:
            at = at + job[17] & 0xFFFFFF
            end += job[18]
            strand += 1
