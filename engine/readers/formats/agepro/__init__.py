"""AGEPRO's input file, and its file of bootstrapped numbers at age."""

from engine.readers.formats.agepro.read import AGEPRO

__all__ = ["AGEPRO"]
