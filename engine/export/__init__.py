"""Files for people to keep: tables, figure bundles and the briefing."""
