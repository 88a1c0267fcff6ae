"""What all public functions share: the rule for images, checks and messages."""
