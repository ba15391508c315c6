"""The worker's end of the connection. The process lives only as long as its host."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from queue import SimpleQueue

from msa_core.system import HostLink
from msa_vamp.protocol import CHUNK_BYTES, HEADER, Message

# What the host may run ahead of the analysis, so that it decodes while the worker imports.
_BUFFERED_BYTES = 16 << 20
_HEARTBEAT_SECONDS = 0.25
_LONGEST_LINE = 1500


class Connection:
    def __init__(self, link: HostLink) -> None:
        self._link = link
        self._sending = threading.Lock()
        self._room = threading.Semaphore(_BUFFERED_BYTES // CHUNK_BYTES)
        self._spare: list[bytearray] = []
        self._received: SimpleQueue[tuple[int, bytearray, int]] = SimpleQueue()
        threading.Thread(target=self._drain, daemon=True).start()
        threading.Thread(target=self._beat, daemon=True).start()

    def messages(self) -> Iterator[tuple[int, memoryview]]:
        """The kind and body of each message. A body is overwritten once the next is asked for."""
        while True:
            kind, buffer, size = self._received.get()
            if kind == Message.END:
                self._spare.clear()  # the analysis can use their memory
            yield kind, memoryview(buffer)[:size]
            self._spare.append(buffer)
            self._room.release()

    def send(self, kind: Message, body: bytes = b"") -> None:
        # If the host has gone, `_drain` is about to end the process.
        with self._sending, suppress(OSError):
            self._link.write(HEADER.pack(kind, len(body)) + body)

    def say(self, kind: Message, text: str) -> None:
        self.send(kind, " ".join(text.split()).encode(errors="replace")[:_LONGEST_LINE])

    def _fill(self, view: memoryview) -> None:
        while view:
            count = self._link.read_into(view)
            if not count:
                raise EOFError
            view = view[count:]

    def _drain(self) -> None:
        header = memoryview(bytearray(HEADER.size))
        try:
            while self._room.acquire():
                self._fill(header)
                kind, size = HEADER.unpack(header)
                buffer = self._spare.pop() if self._spare else bytearray(CHUNK_BYTES)
                self._fill(memoryview(buffer)[:size])
                self._received.put((kind, buffer, size))
        finally:
            os._exit(0)

    def _beat(self) -> None:
        while self._link.host_lives():
            time.sleep(_HEARTBEAT_SECONDS)
            if self._link.has_room():
                self.send(Message.ALIVE)
        os._exit(0)
