"""From files to a Stock. Each format's module gives tables and warnings, nothing more."""
