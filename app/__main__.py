"""`python -m fcloc` is the command `fcloc`."""

from fcloc.cli.main import program

if __name__ == "__main__":
    raise SystemExit(program())
