"""`python -m tui_sesame`."""

from tui_sesame.cli.main import main

if __name__ == "__main__":
    main()
