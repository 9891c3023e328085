#!/usr/bin/env python
"""The same as the `reband` command."""

from reband.cli import main

if __name__ == "__main__":
    main()
