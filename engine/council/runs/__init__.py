"""Several runs of one assessment: the parts of the verb `compare`."""
