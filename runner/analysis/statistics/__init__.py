"""The one aggregation: from rows to means, distances and confidence intervals."""
