"""The readers of what users give: the error for bad input, typed parameters and file contents."""
