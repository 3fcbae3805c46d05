"""S-PWM with each picture sent once: the scan goes on with no upload."""

from ledwave_host.mock import spwm


class Route(spwm.Route):
    def show(self) -> None:
        self._pack()
        self._send_once()

    def settle(self) -> None:
        if self._unseen:
            self._unseen = False
            self._play([], uploads=False, scans=True)

    def rewrite(self, frame: int) -> None:
        self._play(self._wire.frames[frame][1:], uploads=False, scans=True)

    def _start(self) -> None:
        super()._start()
        self._play(self._wire.frames[0], uploads=False, scans=True)

    def _darken(self) -> None:
        self._upload = bytearray(len(self._upload))
        self._send_once()
        self._send_once()
        self._reset_rows()

    def _send_once(self) -> None:
        self._play([], uploads=True, scans=True)
        self._next_frame(uploads=False)
