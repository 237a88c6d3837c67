"""`python -m fcloc` is the command `fcloc`."""

from fcloc.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
