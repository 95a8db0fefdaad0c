"""The `redga` program."""

import gc


def console() -> None:
    # Imports make many objects and little garbage, and the process's end frees them all at once.
    gc.set_threshold(100_000)
    from redga.cli import main

    try:
        main(prog_name="redga")
    finally:
        gc.freeze()


if __name__ == "__main__":
    console()
