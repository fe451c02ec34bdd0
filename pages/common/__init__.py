"""What pages share: the shell, the workspace and its mirror, and common widgets."""
