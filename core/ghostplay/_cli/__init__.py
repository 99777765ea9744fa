"""The `ghostplay` command: one module for each subcommand."""
