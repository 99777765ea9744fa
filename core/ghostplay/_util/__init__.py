"""What every layer uses: errors, files, settings, compiling, statistics and fingerprints."""
