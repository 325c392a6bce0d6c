"""Joining a Ray cluster, or starting one on this machine that talks to no other."""

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from unittest.mock import patch

from omegaconf import OmegaConf

_PRIVATE = {"RAY_USAGE_STATS_ENABLED": "0"}
_LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}  # despite its name, it binds Ray to loopback anywhere


@contextmanager
def connected(init: Any, cores: int) -> Iterator[None]:
    """Hydra's launcher uses the connection that it finds. `init` is its `ray.init` section."""
    given: Any = OmegaConf.to_container(init, resolve=True)
    local = (given.get("address") or os.environ.get("RAY_ADDRESS") or "local") == "local"
    with ExitStack() as connection:
        connection.enter_context(patch.dict(os.environ, _PRIVATE | (_LOOPBACK if local else {})))
        import ray

        if not ray.is_initialized():
            settings: dict[str, Any] = {"logging_level": logging.WARNING}
            if local:
                settings |= {"num_cpus": cores, "include_dashboard": False, "object_store_memory": 80 * 2**20}
                given["address"] = "local"
                connection.enter_context(patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", False))
                # Without a dashboard this process serves usage reports alone, and even when they are
                # off it asks the cloud providers' metadata addresses where it is running.
                connection.enter_context(patch("ray._private.node.Node.start_api_server"))
            connection.callback(ray.shutdown)
            ray.init(**settings | given)
        yield
