"""A child process that is watched from outside, in which no code can harm its caller."""
