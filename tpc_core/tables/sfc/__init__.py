"""Tables of solid fat content: measured curves and targets."""
