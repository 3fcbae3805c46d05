"""Sets up machines and DMA by register, at the addresses of the RP2040 datasheet."""

from array import array

from adafruit_pioasm import assemble

PIO0, DMA = 0x5020_0000, 0x5000_0000
CTRL, FSTAT, FDEBUG, FLEVEL, TXF, RXF, IRQ = (PIO0 + n for n in (0, 4, 8, 12, 0x10, 0x20, 0x30))
CLKDIV, EXECCTRL, SHIFTCTRL, ADDR, INSTR, PINCTRL = range(PIO0 + 0xC8, PIO0 + 0xE0, 4)
SET, CLEAR = 0x2000, 0x3000
AUTOPULL, SHIFT_RIGHT, JOIN_TX, SIDE_EN, TXSTALL = 1 << 17, 1 << 19, 1 << 30, 1 << 30, 1 << 24
NS = 8  # a cycle at 125 MHz


def word(source):
    return assemble(source)[0]


def pins(out=(0, 0), set=(0, 0), side=(0, 0)):
    """PINCTRL, from a base and a count for each group."""
    return out[0] | set[0] << 5 | side[0] << 10 | out[1] << 20 | set[1] << 26 | side[1] << 29


class Rig:
    """PIO0 on a MicroPython board, with GPIO 0 to 4 as its outputs."""

    def __init__(self, board):
        import machine
        import rp2
        import uctypes

        self.board, self.mem, self.rp2 = board, machine.mem32, rp2
        self.machine, self.address = machine, uctypes.addressof
        for index in range(4):
            rp2.StateMachine(index)
        self.force(0, "set pindirs, 31")
        self.mem[PINCTRL] = 0
        for gpio in range(5):
            machine.Pin(gpio, machine.Pin.ALT, alt=6)

    def load(self, index, source, pinctrl=0, shift=SHIFT_RIGHT, execctrl=0, divider=1):
        program = [array("H", assemble(source.replace(";", "\n"))), -1, -1, -1, 0, 0, *[None] * 3]
        self.rp2.PIO(0).add_program(program)
        start, at = program[1], 0x18 * index
        self.mem[CLKDIV + at] = int(divider * 65536)
        self.mem[EXECCTRL + at] = execctrl | start + len(program[0]) - 1 << 12 | start << 7
        self.mem[SHIFTCTRL + at] = shift
        self.mem[INSTR + at] = start
        self.mem[PINCTRL + at] = pinctrl

    def force(self, index, source):
        self.mem[INSTR + 0x18 * index] = word(source)

    def put(self, index, *values):
        for value in values:
            self.mem[TXF + 4 * index] = value

    def start(self, mask=1):
        self._started = self.board.now_ns
        self.mem[CTRL + SET] = mask * 0x101

    def edges(self, gpio):
        """The cycles since `start` in which the pin was changed."""
        edges = self.board.trace({"pin": gpio})["pin"].edges
        return [int(time - self._started) // NS - 1 for time in edges if time > self._started]
