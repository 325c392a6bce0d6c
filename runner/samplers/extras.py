"""Samplers that need a package of their own. This module is quick to import, so `check` can ask it."""

import importlib.util

from ...schemas.errors import Fault, InputError
from ...schemas.sampler import Sampler


def require_installed(settings: Sampler) -> None:
    if settings.name == "nested" and importlib.util.find_spec("dynesty") is None:
        hint = 'In the checkout, run: pip install ".[nested]"'
        raise InputError(Fault("E504", "nested sampling needs dynesty", "sampler.name", hint))
