"""Saving a playtest: report.html, results.json, CSV tables, replays and a copy of the map.

Start at `folder.save`. `page` renders the Jinja templates in assets/. `timeline` draws the charts, and `viewer_data`
gathers what the scripts in assets/ need for the 3D view.
"""
