"""The options of the commands that talk to MLflow."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...schemas.errors import Fault, InputError
from ._shared import is_override

if TYPE_CHECKING:
    from ...outputs.tracking import Tracker

OPTIONS = ("tracking.uri", "tracking.experiment")


def tracker_from(words: Sequence[str], takes_folders: bool) -> tuple["Tracker", list[str]]:
    """The tracker that the options among the words ask for, and the other words."""
    from ...outputs.tracking import Tracker
    from ..config.overrides import split_options

    folders = [word for word in words if takes_folders and not is_override(word)]
    given = [word for word in words if word not in folders]
    if strays := [word for word in given if "=" not in word or word.partition("=")[0] not in OPTIONS]:
        hint = "The options are tracking.uri=URI and tracking.experiment=NAME."
        raise InputError(
            Fault("E105", f"'{word}' has no meaning here", "", hint, "command line") for word in strays
        )
    options = split_options(given)[0]
    return Tracker(options.tracking_uri, options.experiment), folders
