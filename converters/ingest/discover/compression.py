"""Read a gzip, bzip2 or xz file, with all its streams."""

import bz2
import gzip
import io
import lzma
import weakref
from typing import IO, Any, cast

from .source_file import BLOCK_BYTES, Opener

_DECOMPRESSORS: dict[str, type[bz2.BZ2Decompressor | lzma.LZMADecompressor]] = {
    "bzip2": bz2.BZ2Decompressor,
    "xz": lzma.LZMADecompressor,
}


class _Streams(io.RawIOBase):
    """bz2.open and lzma.open stop without a word at padding between streams, and at a later stream that is damaged."""

    def __init__(self, kind: str, packed: IO[bytes]) -> None:
        self._new_stream, self._packed = _DECOMPRESSORS[kind], packed
        self._stream = self._new_stream()

    def readable(self) -> bool:
        return True

    def _start_of_next_stream(self) -> bytes:
        data = self._stream.unused_data.lstrip(b"\0")
        while not data and (block := self._packed.read(BLOCK_BYTES)):
            data = block.lstrip(b"\0")
        return data

    def readinto(self, buffer: Any) -> int:
        unpacked = b""
        while not unpacked:
            data = b""
            if self._stream.eof:
                if not (data := self._start_of_next_stream()):
                    return 0
                self._stream = self._new_stream()
            elif self._stream.needs_input and not (data := self._packed.read(BLOCK_BYTES)):
                raise EOFError("it ends inside a stream")
            unpacked = self._stream.decompress(data, len(buffer))
        buffer[: len(unpacked)] = unpacked
        return len(unpacked)


def decompressed(kind: str, opener: Opener) -> IO[bytes]:
    packed = opener()
    stream = gzip.open(packed) if kind == "gzip" else io.BufferedReader(_Streams(kind, packed))  # noqa: SIM115
    weakref.finalize(stream, packed.close)
    return cast(IO[bytes], stream)
