"""The schemas of a store's parts. docs/reference/store.md describes the columns."""

import pyarrow as pa

FORMAT_VERSION = 1
"""Raise it, and add a migration, when an earlier release could misread what is written."""

_TRACE_POINT = pa.struct(
    [
        ("seconds", pa.float64()),
        ("iteration", pa.int64()),
        ("lower_bound", pa.float64()),
        ("upper_bound", pa.float64()),
    ]
)

SCHEMA = pa.schema(
    [
        # Which task this is.
        ("job", pa.string()),
        ("problem", pa.string()),
        ("instance_id", pa.string()),
        ("solver", pa.string()),
        ("drop", pa.int64()),
        ("sample", pa.int64()),
        ("params", pa.string()),
        # How it ended.
        ("status", pa.string()),
        ("objective", pa.float64()),
        ("lower_bound", pa.float64()),
        ("upper_bound", pa.float64()),
        ("gap", pa.float64()),
        ("seconds", pa.float64()),
        ("message", pa.string()),
        ("traceback", pa.string()),
        ("counters", pa.string()),
        ("metrics", pa.string()),
        ("solution", pa.string()),
        ("trace", pa.list_(_TRACE_POINT)),
        ("cpu_seconds", pa.float64()),
        ("peak_memory_mb", pa.float64()),
        # What the objective means.
        ("sense", pa.string()),
        ("quantity", pa.string()),
        ("unit", pa.string()),
        # All that is needed to run it again.
        ("seed", pa.int64()),
        ("scenario", pa.string()),
        ("instance_file", pa.string()),
        ("instance_digest", pa.string()),
        ("options", pa.string()),
        ("time_limit_s", pa.float64()),
        ("requested_gap", pa.float64()),
        ("task_id", pa.string()),
        # Where it came from.
        ("worker", pa.string()),
        ("run_id", pa.string()),
        ("stored_at", pa.timestamp("us", tz="UTC")),
    ],
    metadata={"wavebound_format": str(FORMAT_VERSION)},
)

CERTIFICATES = pa.schema(
    [
        # Whose it is: a row that is copied under another label keeps both.
        ("run_id", pa.string()),
        ("task_id", pa.string()),
        ("sense", pa.string()),
        ("bound", pa.float64()),
        ("complete", pa.bool_()),
        ("certificate", pa.string()),
    ],
    metadata=SCHEMA.metadata,
)

_FIELD = pa.struct(
    [
        ("name", pa.string()),
        ("dtype", pa.string()),
        ("shape", pa.list_(pa.int64())),
        ("data", pa.large_binary()),
    ]
)

INSTANCES = pa.schema(
    [("instance_digest", pa.string()), ("fields", pa.list_(_FIELD))], metadata=SCHEMA.metadata
)

SCHEMAS = {"instances": INSTANCES, "certificates": CERTIFICATES, "results": SCHEMA}
"""By folder, in the order of writing, so that no row arrives without what belongs to it."""
