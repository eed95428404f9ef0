"""Parquet parts as bytes: how they are named, written and verified."""

import re
import time
import uuid
import zlib

import pyarrow as pa
import pyarrow.parquet as pq

from ...inputs.errors import InputError
from .schema import FORMAT_VERSION, SCHEMA

_ROWS_PER_GROUP = 20_000
_OWN_NAME = re.compile(
    r"part-\d{8}T\d{6}-[0-9a-f]{12}-v(?P<format>\d+)-(?P<crc>[0-9a-f]{8})\.parquet"
)


class DamagedPart(Exception):
    """The bytes are not a whole part of a store."""


def is_part(name: str) -> bool:
    """Whether a file in `results` is one that pandas would read."""
    return name.endswith(".parquet") and not name.startswith((".", "_"))


def is_own(name: str) -> bool:
    """Whether wavebound wrote a file of this name. No other file is ever moved or deleted."""
    return _OWN_NAME.fullmatch(name) is not None


def encode_part(rows: pa.Table) -> tuple[str, bytes]:
    """A name that no other writer will choose, and the content. The name holds a checksum."""
    sink = pa.BufferOutputStream()
    pq.write_table(
        rows, sink, row_group_size=_ROWS_PER_GROUP, compression="zstd", write_page_checksum=True
    )
    content = sink.getvalue().to_pybytes()
    unique = f"{time.strftime('%Y%m%dT%H%M%S', time.gmtime())}-{uuid.uuid4().hex[:12]}"
    return f"part-{unique}-v{FORMAT_VERSION}-{zlib.crc32(content):08x}.parquet", content


def decode_part(content: bytes, schema: pa.Schema = SCHEMA) -> pa.Table:
    try:
        table = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True).read()
        require_known_format((table.schema.metadata or {}).get(b"wavebound_format", FORMAT_VERSION))
        return table.select(schema.names).cast(schema)
    except InputError:
        raise
    except (pa.ArrowException, OSError, KeyError, ValueError) as error:
        raise DamagedPart(str(error)) from None


def verify_part(name: str, content: bytes, schema: pa.Schema) -> None:
    """Raise `DamagedPart` unless the checksum in the name holds, or else every page's does."""
    named = _OWN_NAME.fullmatch(name)
    if not named or (int(named["format"]), int(named["crc"], 16)) != (
        FORMAT_VERSION,
        zlib.crc32(content),
    ):
        decode_part(content, schema)


def require_known_format(version: int | bytes) -> None:
    if int(version) > FORMAT_VERSION:
        raise InputError(
            f"the store has format {int(version)}, which is newer than this wavebound's "
            f"format {FORMAT_VERSION}; upgrade wavebound to open it"
        )
