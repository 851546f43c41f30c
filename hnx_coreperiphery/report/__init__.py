"""One self-contained page that tells a colleague what the core is."""
