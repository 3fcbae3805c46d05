"""rp2040py's DMA (2.5), made to take time: one transfer a cycle, after a short latency."""

from rp2040py.peripherals import dma as reg

from tests_host.doubles.chip import sram
from tests_host.doubles.fault import Fault

_LATENCY = 4  # cycles from a trigger or a request to the first write; an estimate
_PIO_REQUESTS = range(16)
_READ_ERROR = 1 << 30
_CTRL = reg.CHN_CTRL_TRIG, reg.CHN_AL1_CTRL


class _Channel(reg.RPDMAChannel):
    _streaming = False
    has_failed = False  # READ_ERROR, as in the RP2350's 12.6.7: it halts until that is cleared

    @property
    def busy(self):
        return bool(self._ctrl & reg.BUSY)

    def read_uint32(self, offset):
        return super().read_uint32(offset) | (
            _READ_ERROR * self.has_failed if offset in _CTRL else 0
        )

    def write_uint32(self, offset, value):
        self.has_failed &= not (offset in _CTRL and value & _READ_ERROR)
        super().write_uint32(offset, value)

    def start(self):
        if self.has_failed:
            return
        if self._ctrl & reg.EN and not self.busy:
            if not self._trans_count_reload:  # rp2040py would stay busy for ever
                raise Fault(f"DMA channel {self.index} was started with a count of 0")
            if self.treq != reg.TREQ.PERMANENT and self.treq not in _PIO_REQUESTS:
                raise Fault(f"DMA request {self.treq} is not modelled")
        super().start()

    def abort(self):
        super().abort()
        self._trans_count = 0  # mend: 2.5.5.3

    def schedule_transfer(self):
        if self._requested():
            self.transfer_alarm.set(self.rp2040.now + (0 if self._streaming else _LATENCY))

    def transfer(self):
        if self.rp2040.now <= self.dma.held_until:
            self.transfer_alarm.set(self.dma.held_until)
        elif self.dma.is_psram_off and sram.PSRAM <= self._read_addr < sram.START:
            self.has_failed = True
            self.abort()
        elif self._requested():  # mend: the request may have gone since it was scheduled
            self._streaming = True
            super().transfer()
            self._streaming = False

    def _requested(self):
        return self.dma.dreq.get(self._treq_value)


class Dma(reg.RPDMA):
    def __init__(self, chip):
        super().__init__(chip, "DMA")
        self.channels = [_Channel(self, chip, index) for index in range(12)]
        self.dreq[reg.TREQ.PERMANENT] = True
        self.held_until = 0
        self.is_psram_off = False
        self.on_interrupt = lambda: None

    def read_uint32(self, offset):
        # Mend: these read 0. An abort is over at once.
        if offset in (reg.CHAN_ABORT, reg.MULTI_CHAN_TRIGGER):
            return 0
        return super().read_uint32(offset)

    def set_dreq(self, dreq_channel):
        if not self.dreq.get(dreq_channel):
            self.dreq[dreq_channel] = True
            for channel in self.channels:
                if channel._treq_value == dreq_channel and channel.active:
                    channel.schedule_transfer()

    def check_interrupts(self):
        if self.int_status0:
            self.on_interrupt()

    def warn(self, message):
        raise Fault(f"DMA: {message}")
