"""Plugin discovery and configuration: everything between a component's name and a configured instance of it.

Start with factory.py, which builds components. It looks names up among the plugins' offers (hooks.py, discovery.py,
offers.py), and takes settings from the layered registry.yaml files (schema.py, registry.py). options.py turns the
arguments of a public function into a factory.
"""
