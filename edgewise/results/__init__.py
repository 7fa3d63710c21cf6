"""What a run returns, and how that is named, explained, summarised and verified."""
