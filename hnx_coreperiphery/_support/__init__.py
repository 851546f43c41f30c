"""What every layer uses: checks, labels and their printing, compilation and threads."""
