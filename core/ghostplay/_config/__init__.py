"""Plugin discovery and configuration: from the name of a component (a plugin's class) to a configured instance.

Start with factory.py, which builds components. It looks names up among those that plugins register (hooks.py,
discovery.py, offers.py), and takes settings from the layered registry.yaml config files (schema.py, registry.py).
options.py turns the arguments of a public function into a factory.
"""
