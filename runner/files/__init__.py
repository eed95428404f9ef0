"""Users' files: instances and solutions, writing, and where a worker finds them."""
