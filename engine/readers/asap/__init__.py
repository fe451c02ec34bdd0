"""ASAP 3: its input (.dat), its results (.rdat), and the tables that WHAM makes of that input."""
