"""What every reader of user input shares: errors, typed parameters and file contents."""
