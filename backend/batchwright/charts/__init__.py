"""What the charts show, worked out from problems and results. Drawing is left to whoever asks."""
