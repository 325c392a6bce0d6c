"""Log finished runs and sweeps to MLflow, such as those made without a server."""

import argparse

from ._shared import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "words",
        nargs="*",
        metavar="FOLDER | OPTION",
        help="runs, sweeps or folders of them (by default, runs), "
        "and tracking.uri=URI or tracking.experiment=NAME",
    )
    parser.epilog = "MLFLOW_TRACKING_URI is honoured. What MLflow already has is not logged again."


def main(args: argparse.Namespace) -> int:
    from ...outputs.tracking_store import without_password
    from ...outputs.words import count
    from ..log import log
    from ._tracking import tracker_from

    tracker, folders = tracker_from(args.words, takes_folders=True)
    logged = log(folders or ["runs"], uri=tracker.uri, experiment=tracker.experiment)
    place = f"the experiment '{tracker.experiment}' at {without_password(tracker.uri)}"
    print(
        printable(
            f"Logged {count(logged, 'new run')} to {place}." if logged else f"All is in {place} already."
        )
    )
    return 0
