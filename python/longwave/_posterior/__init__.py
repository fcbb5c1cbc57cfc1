"""What a fit learned, and the questions that it answers."""
