"""The ways in which frames travel: the fast lane, in its two forms, and the gRPC stream."""

from __future__ import annotations

import ctypes
import mmap
import os
import socket
import struct
import sys
from queue import SimpleQueue
from typing import Any, Iterator

from ._protobuf import Message, field

_HEADER = struct.Struct("<4I")
_STARTS = {"_thread.start_new_thread", "_thread.start_joinable_thread", "os.fork", "os.posix_spawn",
           "os.system", "subprocess.Popen"}


class SocketLink:
    """The fast lane."""

    def __init__(self, path: str) -> None:
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.connect(path)
        os.register_at_fork(after_in_child=self._socket.close)

    def send(self, numbers: bytes, steps: bytes, rest: bytes) -> None:
        self._socket.sendall(_HEADER.pack(len(numbers), len(steps), len(rest), 0) + numbers + steps + rest)

    def receive(self) -> tuple[bytes, bytes, bytes]:
        data = self._socket.recv(1 << 16)
        if len(data) < 16:
            data = self._complete(data, 16)
        numbers, steps, rest, _ = _HEADER.unpack_from(data)
        numbers += 16
        steps += numbers
        if len(data) < steps + rest:
            data = self._complete(data, steps + rest)
        return data[16:numbers], data[numbers:steps], data[steps:]

    def _complete(self, data: bytes, size: int) -> bytes:
        while len(data) < size:
            if not (more := self._socket.recv(size - len(data), socket.MSG_WAITALL)):
                raise EOFError
            data += more
        return data


# Python has no memory barrier. This processor needs none, since it keeps stores in their order.
CAN_SHARE_MEMORY = sys.platform == "linux" and os.uname().machine == "x86_64" and sys.maxsize > 2**32
_MAILBOX, _FRAME = 2 << 20, 64
_EMPTY, _IN_MEMORY, _ON_SOCKET = range(3)
_FUTEX, _WAIT, _WAKE = 202, 0, 1


class MemoryLink(SocketLink):
    """The fast lane through shared memory: the harness's mailbox, and then ours."""

    def __init__(self, path: str) -> None:
        super().__init__(path)
        self._call = ctypes.CDLL(None).syscall
        self._mapped = False

    def _map(self) -> None:
        if not (descriptors := socket.recv_fds(self._socket, 1, 1)[1]):
            raise EOFError
        self._memory = mmap.mmap(descriptors[0], 2 * _MAILBOX)
        os.close(descriptors[0])
        states = (ctypes.c_uint32.from_buffer(self._memory, at) for at in (0, _MAILBOX))
        self._theirs, self._ours = map(ctypes.byref, states)
        self._mapped = True

    def send(self, numbers: bytes, steps: bytes, rest: bytes) -> None:
        memory = self._memory
        if memory[_MAILBOX] != _EMPTY:
            raise EOFError
        frame = _HEADER.pack(len(numbers), len(steps), len(rest), 0) + numbers + steps + rest
        end = _MAILBOX + _FRAME + len(frame)
        if fits := end <= 2 * _MAILBOX:
            memory[_MAILBOX + _FRAME:end] = frame
        memory[_MAILBOX] = _IN_MEMORY if fits else _ON_SOCKET
        self._call(_FUTEX, self._ours, _WAKE, 1)
        if not fits:
            self._socket.sendall(frame)

    def receive(self) -> tuple[bytes, bytes, bytes]:
        if not self._mapped:
            self._map()
        memory = self._memory
        while (state := memory[0]) == _EMPTY:
            self._call(_FUTEX, self._theirs, _WAIT, _EMPTY, None)
        if state > _ON_SOCKET:
            raise EOFError
        memory[0] = _EMPTY
        if state == _ON_SOCKET:
            return super().receive()
        numbers, steps, rest, _ = _HEADER.unpack_from(memory, _FRAME)
        numbers += _FRAME + 16
        steps += numbers
        return memory[_FRAME + 16:numbers], memory[numbers:steps], memory[steps:steps + rest]


def lend_thread() -> int:
    """Return the number of the main thread, which the harness may keep on one core; or 0.

    Whatever that thread starts would inherit the one core, so it first takes the others back.
    """
    if sys.platform != "linux":
        return 0
    given = os.sched_getaffinity(0)

    def before(event: str, _: Any) -> None:
        if event in _STARTS and len(os.sched_getaffinity(0)) == 1:
            os.sched_setaffinity(0, given)

    sys.addaudithook(before)
    return os.getpid()


class StreamLink:
    """Passes the frames of a gRPC stream between its thread and the one that serves them."""

    def __init__(self) -> None:
        self._requests: SimpleQueue[bytes | None] = SimpleQueue()
        self._replies: SimpleQueue[bytes] = SimpleQueue()

    def relay(self, requests: Iterator[bytes]) -> Iterator[bytes]:
        """Answer the stream's requests."""
        try:
            for request in requests:
                self._requests.put(request)
                yield self._replies.get()
        finally:
            self._requests.put(None)

    def send(self, numbers: bytes, steps: bytes, rest: bytes) -> None:
        self._replies.put(field(1, steps) + field(2, numbers) + rest)

    def receive(self) -> tuple[bytes, bytes, bytes]:
        if (request := self._requests.get()) is None:
            raise EOFError
        frame = Message(request)
        return frame.data(2), frame.data(1), request
