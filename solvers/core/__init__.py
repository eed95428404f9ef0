"""The types that all problems share, and the one way in which every answer is judged."""
