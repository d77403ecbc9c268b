"""``python -m causalvar``."""

from causalvar.cli.main import main

if __name__ == "__main__":
    main()
