"""What every layer needs: argument checks, files, progress."""
