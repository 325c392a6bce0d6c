"""How a scenario is fitted."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Section


class Sampler(Section):
    name: Literal["pocomc", "nested", "optimize"] = "pocomc"
    """Sequential Monte Carlo, nested sampling (an optional extra), or maximum likelihood."""
    chains: Annotated[int, Field(ge=1, le=64)] = 2
    """Independent runs."""
    draws: Annotated[int, Field(ge=10, le=1_000_000)] = 500
    """Equally weighted draws kept from each chain."""
    particles: Annotated[int, Field(ge=32, le=100_000)] = 256
    """How many points explore the posterior at once. `nested` has four live points for each."""
    flow: bool = False
    """Whether pocoMC trains its normalising flow."""
    evidence_draws: Annotated[int, Field(ge=500, le=10_000_000)] = 20_000
    """Importance samples for each chain's evidence; up to ten times as many if it is still rough."""
    max_effort: Annotated[int, Field(ge=1, le=1024)] = 4
    """While chains disagree the effort is doubled, up to this many times the first."""
    starts: Annotated[int, Field(ge=1, le=10_000)] = 20
    """Starting points for each chain of `optimize`."""
