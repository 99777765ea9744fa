"""The `ghostplay` command line, built with Typer.

Start at main.py, which finds and runs a subcommand. Each subcommand has a module of the same name, which parses its
flags, calls the Python API and prints the result. flags.py declares the flags that they share, and terminal.py prints.
"""
