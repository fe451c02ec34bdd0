"""Fixtures for every test."""

import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import settings

from engine.cli import main

pytest.register_assert_rewrite("tests.support", "tests.pages", "tests.browser")
os.environ["OPENBLAS_NUM_THREADS"] = (
    "1"  # as the command has it; threads move a search's last digits
)
os.environ["YEARCLASS_NO_WARM_UP"] = "1"  # a thread would compete with the tests for the compiler
settings.register_profile("quick", deadline=None, derandomize=True, max_examples=40, database=None)
settings.load_profile("quick")


@dataclass
class Command:
    """The command `yearclass`, run in this process."""

    capsys: pytest.CaptureFixture

    def run(self, *arguments):
        code = main([str(argument) for argument in arguments])
        return code, *self.capsys.readouterr()

    def text(self, *arguments):
        code, out, err = self.run(*arguments)
        assert (code, err) == (0, "")
        return out

    def json(self, *arguments):
        return json.loads(self.text(*arguments, "--json"), parse_constant=pytest.fail)

    def refusal(self, *arguments):
        code, out, err = self.run(*arguments)
        assert (code, out, err.count("\n")) == (2, "", 1)
        return err


@pytest.fixture
def yearclass(capsys):
    return Command(capsys)
