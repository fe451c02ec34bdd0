import os
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every start would time Python's compiler
modules = pkgutil.iter_modules([str(Path(__file__).parent)])
topics = sys.argv[1:] or [module.name for module in modules if not module.name.startswith("_")]
print("| work | ours | baseline | ratio | target | met |\n|---|---|---|---|---|---|")
for topic in topics:
    for *cells, is_met in import_module(f"tests.benchmarks.{topic}").rows():
        print("|", " | ".join(cells), "|", "yes" if is_met else "no", "|", flush=True)
