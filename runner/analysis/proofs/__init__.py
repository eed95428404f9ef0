"""A store's solutions and certificates: checked again, or packed for a paper."""
