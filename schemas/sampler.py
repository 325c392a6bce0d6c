"""How a scenario is fitted."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Section


class Sampler(Section):
    name: Literal["pocomc", "nested", "optimize"] = "pocomc"
    chains: Annotated[int, Field(ge=1, le=64)] = 2
    """Independent runs."""
    draws: Annotated[int, Field(ge=10, le=1_000_000)] = 500
    """Equally weighted draws kept from each chain."""
    particles: Annotated[int, Field(ge=32, le=100_000)] = 256
    """How many points explore the posterior at once."""
    flow: bool = False
    """Whether pocoMC trains its normalising flow."""
    evidence_draws: Annotated[int, Field(ge=500, le=10_000_000)] = 20_000
    """Importance samples for each chain's evidence."""
    max_effort: Annotated[int, Field(ge=1, le=1024)] = 4
    """While chains disagree the effort is doubled, up to this many times the first."""
    starts: Annotated[int, Field(ge=1, le=10_000)] = 20
    """Starting points of `optimize`."""
