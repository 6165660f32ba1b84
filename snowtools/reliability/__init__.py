"""Design scenarios, reliability indices and reliability-targeted loads."""
