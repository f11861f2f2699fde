"""`python -m evacapp`."""

from evacapp.cli import main

if __name__ == "__main__":
    main()
