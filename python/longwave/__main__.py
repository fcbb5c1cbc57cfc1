"""`python -m longwave` is the same as `longwave`."""

from longwave._cli import main

if __name__ == "__main__":
    main()
