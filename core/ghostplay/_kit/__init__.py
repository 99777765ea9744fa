"""Tools for plugin authors.

`new` writes a plugin from `templates`, `conformance` checks one, `charted` has base classes for simple games, and
`schemas` describes the configs to editors. Start at `new`.
"""
