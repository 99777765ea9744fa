"""The jobs that build on a playtest, one package each."""
