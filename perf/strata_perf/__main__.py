"""The command line, and the one place where errors become a message and an exit status."""
import argparse
import signal
import sys

from . import accept, backends, regress, scale, suite
from .errors import BadInput, RunFailed


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="strata-perf",
        description="Acceptance tests, standard benchmarks, scaling studies, back-end comparisons "
                    "and regression checks for Strata.")
    commands = parser.add_subparsers(dest="command", required=True)
    for module in (accept, suite, scale, backends, regress):
        module.add_commands(commands)
    # KEY=VALUE words may follow the flags, where argparse no longer takes positional arguments.
    options, rest = parser.parse_known_args()
    for word in rest:
        if word.startswith("-") or not hasattr(options, "words"):
            parser.error(f"unknown argument {word}")
        options.words.append(word)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(options.run(options))
    except (BadInput, OSError) as error:
        print(f"strata-perf: error: {error}", file=sys.stderr)
        return 2
    except RunFailed as error:
        print(f"strata-perf: error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        again = "; the same command resumes the study" if options.command == "scale" else ""
        print(f"strata-perf: interrupted{again}", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
