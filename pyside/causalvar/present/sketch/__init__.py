"""Pictures drawn straight to PNG, PDF and SVG: a Figure takes ten times as long for the same."""
