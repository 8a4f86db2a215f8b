"""A program in a pseudo-terminal, and the screen that its output draws."""

import os
import select
import struct
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Self

import pyte

_PATIENCE_S = 90


class Terminal:
    def __init__(self, command: Sequence[object], size: tuple[int, int] = (80, 24)) -> None:
        import fcntl
        import termios

        self._master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        environment = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [str(part) for part in command],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=environment | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)
        self.received = b""
        self.last_output_at = time.perf_counter()
        self._screen = pyte.Screen(*size)
        self._stream, self._drawn = pyte.ByteStream(self._screen), 0

    @classmethod
    def ours(cls, *arguments: object, size: tuple[int, int] = (80, 24)) -> Self:
        return cls([Path(sys.executable).with_name("tui-sesame"), *arguments], size)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def hang_up(self) -> None:
        """As a dropped connection does."""
        if self._master >= 0:
            os.close(self._master)
        self._master = -1

    def send(self, keys: str) -> None:
        os.write(self._master, keys.encode())

    def read(self, timeout_s: float) -> int:
        """How many bytes came."""
        if not select.select([self._master], [], [], timeout_s)[0]:
            return 0
        try:
            data = os.read(self._master, 1 << 16)
        except OSError:  # The program has ended.
            time.sleep(timeout_s)
            return 0
        self.received += data
        self.last_output_at = time.perf_counter()
        return len(data)

    def drain(self, quiet_s: float = 0.3) -> int:
        """Read until it has been quiet for this long."""
        total = 0
        while count := self.read(quiet_s):
            total += count
        return total

    def send_and_drain(self, keys: str, quiet_s: float = 0.3) -> int:
        self.send(keys)
        return self.read(_PATIENCE_S) + self.drain(quiet_s)

    @property
    def lines(self) -> list[str]:
        self._stream.feed(self.received[self._drawn :])
        self._drawn = len(self.received)
        return list(self._screen.display)

    def wait_until(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + _PATIENCE_S
        while not condition():
            ended = self.process.poll() is not None
            if not self.read(0.05) and (ended or time.monotonic() > deadline) and not condition():
                raise TimeoutError("\n".join(self.lines))

    def wait_for(self, text: str, rows: slice = slice(None)) -> None:
        self.wait_until(lambda: text in "\n".join(self.lines[rows]))

    def wait_for_exit(self) -> int:
        self.wait_until(lambda: self.process.poll() is not None)
        self.drain(0.01)
        return self.process.returncode
