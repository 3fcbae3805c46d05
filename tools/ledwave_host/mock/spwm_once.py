"""S-PWM with each picture sent once: the scan goes on with no upload."""

from ledwave_host.mock.spwm import SpwmRecorder


class OnceRecorder(SpwmRecorder):
    def show(self) -> None:
        self._upload = self.encoder.encode()
        self._send_once()

    def settle(self) -> None:
        if self._unseen:
            self._unseen = False
            self._play([], uploads=False, scans=True)

    def _rewrite(self, index: int) -> None:
        self._play(self._frames[index][1:], uploads=False, scans=True)

    def start(self) -> None:
        super().start()
        self._play(self._frames[0], uploads=False, scans=True)

    def _darken(self) -> None:
        self._upload = bytearray(len(self._upload))
        self._send_once()
        self._send_once()
        self._reset_rows()

    def _send_once(self) -> None:
        self._play([], uploads=True, scans=True)
        self._next_frame(uploads=False)
