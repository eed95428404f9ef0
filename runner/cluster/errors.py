"""The error for a cluster that cannot be used."""

from ...inputs.errors import InputError


class ClusterError(InputError):
    """Its text names the cause and the cure. Rows that were finished are in the store."""
