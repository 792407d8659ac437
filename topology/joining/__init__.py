"""Decides what is joined to what: by port links where they are sound, and by geometry for the rest."""
