"""From plugins and layered registry.yaml files to configured components."""
