"""What the window shows, one module a panel, and the widgets that they share."""
