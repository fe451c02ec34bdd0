"""The formats that we read besides plain tables. A new one is a file here and a row below."""

from engine.readers.formats.agepro import AGEPRO
from engine.readers.formats.asap import ASAP, WHAM
from engine.readers.formats.aspic import ASPIC
from engine.readers.formats.bam import BAM
from engine.readers.formats.flr import FLR
from engine.readers.formats.ices_sag import ICES_SAG
from engine.readers.formats.jabba import JABBA
from engine.readers.formats.spm import SPM
from engine.readers.formats.ss3.read import SS3
from engine.readers.formats.taf import LOWESTOFT, TAF

# The first that fits is taken.
FORMATS = {
    each.name: each
    for each in (SS3, WHAM, ASAP, BAM, AGEPRO, SPM, ASPIC, FLR, LOWESTOFT, TAF, ICES_SAG, JABBA)
}
