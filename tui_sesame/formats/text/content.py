"""The bytes of a file, unpacked if it is gzipped, and as text if it is a workbook."""

import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

from tui_sesame.errors import SesameError
from tui_sesame.formats import limits
from tui_sesame.formats.disk.access import file_size, opened
from tui_sesame.formats.text.workbook import is_workbook, workbook_text

GZIP_MAGIC = b"\x1f\x8b\x08"
_GZIP_WINDOW = 16 + zlib.MAX_WBITS
_STEP_BYTES = 1 << 16


class Content(NamedTuple):
    """The unpacked bytes of a file, and how they were stored."""

    data: bytes
    gzipped: bool = False
    cut_off: bool = False
    """The gzip data end too early, so `data` is only the first part."""


def read_content(path: Path, first_bytes: int | None = None) -> Content:
    """Read a file, and unpack it if it is gzipped. A workbook gives the text of its table.

    Args:
        path: The file.
        first_bytes: Read only this many unpacked bytes. None reads all, up to
            `limits.MAX_WHOLE_FILE_BYTES`.
    """
    limit_bytes = limits.MAX_WHOLE_FILE_BYTES
    with opened(path) as file:
        gzipped = file.read(len(GZIP_MAGIC)) == GZIP_MAGIC
        file.seek(0)
        if is_workbook(file):
            return Content(workbook_text(path, file, first_bytes).encode()[:first_bytes])
        if not gzipped:
            if first_bytes is None and file_size(file) > limit_bytes:
                raise _too_large(path)
            return Content(file.read(first_bytes or -1))
        if first_bytes is None and _may_exceed(file, limit_bytes):
            # Measured before anything is kept, so that a small file cannot fill the memory.
            size = 0
            for part in _unpacked(path, file):
                size += len(part or b"")
                if size > limit_bytes:
                    raise _too_large(path)
            file.seek(0)
        data = bytearray()
        for part in _unpacked(path, file):
            if part is None:
                return Content(bytes(data), gzipped=True, cut_off=True)
            data += part
            if first_bytes is not None and len(data) >= first_bytes:
                break
        return Content(bytes(data[:first_bytes] if first_bytes else data), gzipped=True)


def _may_exceed(file: BinaryIO, limit_bytes: int) -> bool:
    """Whether a gzip file is large enough to unpack to more than `limit_bytes` bytes."""
    best_deflate_ratio = 1032  # 258 bytes, the longest match, coded in 2 bits.
    return file_size(file) * best_deflate_ratio > limit_bytes


def _unpacked(path: Path, file: BinaryIO) -> Iterator[bytes | None]:
    """Pieces of every gzip member in turn, then None if the last member is unfinished."""
    unpacker = zlib.decompressobj(_GZIP_WINDOW)
    packed = b""
    while True:
        packed = packed or file.read(_STEP_BYTES)
        try:
            part = unpacker.decompress(packed, 16 * _STEP_BYTES)
        except zlib.error as error:
            raise SesameError(
                f"{path}: the gzip data are damaged ({error}). Copy or download the file again."
            ) from error
        if not (part or packed or unpacker.eof):
            yield None
            return
        yield part
        packed = unpacker.unconsumed_tail
        if unpacker.eof:
            packed = unpacker.unused_data + file.read(_STEP_BYTES)
            if not packed.startswith(GZIP_MAGIC):
                return
            unpacker = zlib.decompressobj(_GZIP_WINDOW)


def _too_large(path: Path) -> SesameError:
    return SesameError(
        f"{path}: holds more than {limits.MAX_WHOLE_FILE_BYTES / (1 << 20):g} MB, the limit for a "
        "file that is read whole. Split it, or store it as miniSEED without gzip."
    )
