"""Open the MLflow UI on this machine's runs."""

import argparse
import signal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "words", nargs="*", metavar="OPTION", help="tracking.uri=URI or tracking.experiment=NAME"
    )
    parser.add_argument("--port", type=int, help="by default, the first free one from 5000")
    parser.add_argument("--no-browser", dest="browser", action="store_false", help="only print the address")


def main(args: argparse.Namespace) -> int:
    from ..ui import ui
    from ._tracking import tracker_from

    tracker, _ = tracker_from(args.words, takes_folders=False)
    previous = signal.signal(
        signal.SIGTERM, signal.default_int_handler
    )  # so that `kill` stops the server too
    try:
        ui(tracker.uri, tracker.experiment, port=args.port, browser=args.browser)
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0
