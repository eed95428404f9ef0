"""Checks before joining a cluster, since Ray itself retries for minutes and then says little."""

import platform
import socket
from typing import Any
from urllib.parse import urlsplit

from ..runtime.secrets import redacted
from .errors import ClusterError

CONNECT_TIMEOUT_S = 5.0

TOKEN_CURE = "put the cluster's token in RAY_AUTH_TOKEN, or in the file ~/.ray/auth_token"


def require_reachable(host: str, port: int, cure: str) -> None:
    try:
        socket.create_connection((host, port), CONNECT_TIMEOUT_S).close()
    except OSError as error:
        raise ClusterError(
            f"cannot reach {host}:{port} ({error.strerror or error}); {cure}"
        ) from None


def require_joinable(address: str) -> str:
    """The address for `ray.init`, once a Ray head is known to answer there and to accept us."""
    from ray._private import services

    if address == "auto":
        try:
            address = services.canonicalize_bootstrap_address_or_die(address)
        except ConnectionError:
            raise ClusterError("no Ray is running on this machine; give HOST:PORT") from None
    try:
        parts = urlsplit(f"//{address}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if "://" in address or "@" in address or not host or not port:
        raise ClusterError(
            "run --address takes HOST:PORT of the Ray head, usually port 6379, or auto; "
            "for an http:// address use wavebound submit"
        )
    require_reachable(host, port, "is the Ray head running, and is this its port (usually 6379)?")
    _greet(address)
    return address


def explain_join_failure(address: str, error: Exception) -> ClusterError:
    import ray

    text = redacted(" ".join(str(error).split()))
    if "Version mismatch" in text:
        cure = f"use Ray {ray.__version__} and Python {platform.python_version()} on all nodes"
        return ClusterError(f"{text} To cure it, {cure}, or use wavebound submit")
    if "uthenticat" in f"{type(error).__name__} {text}":
        return ClusterError(f"the cluster at {address} wants another token; {TOKEN_CURE}")
    return ClusterError(
        f"cannot join the cluster at {address}: {text}. run --address needs a Ray node on this "
        "machine; from elsewhere use wavebound submit"
    )


def _greet(address: str) -> None:
    """One call with a short deadline, which shows a wrong token or a port that is not Ray's."""
    import grpc
    from ray._private.authentication.authentication_token_setup import ensure_token_if_auth_enabled
    from ray._private.grpc_utils import init_grpc_channel
    from ray.core.generated import gcs_service_pb2, gcs_service_pb2_grpc

    try:
        ensure_token_if_auth_enabled(create_token_if_missing=False)
    except Exception:
        raise ClusterError(
            f"no Ray token was found; {TOKEN_CURE}; if it has none, set RAY_AUTH_MODE=disabled"
        ) from None
    connection: Any = init_grpc_channel(address)
    request = gcs_service_pb2.GetClusterIdRequest()  # pyright: ignore[reportAttributeAccessIssue]
    with connection as channel:
        head = gcs_service_pb2_grpc.NodeInfoGcsServiceStub(channel)
        try:
            head.GetClusterId(request, timeout=CONNECT_TIMEOUT_S)
        except grpc.RpcError as error:
            if error.code() == grpc.StatusCode.UNAUTHENTICATED:
                raise ClusterError(
                    f"the cluster at {address} refused the token; {TOKEN_CURE}"
                ) from None
            raise ClusterError(
                f"what answers at {address} is no Ray head; give the head's own port, usually "
                "6379, or use wavebound submit for the Jobs API"
            ) from None
