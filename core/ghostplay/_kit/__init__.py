"""For those who write plugins: conformance checks and templates."""
