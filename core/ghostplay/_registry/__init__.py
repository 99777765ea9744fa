"""From layered registry.yaml files to configured components."""
