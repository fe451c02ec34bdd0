import pytest

from tests.published import topics
from tests.support import needs_shared

TOPICS = [
    pytest.param(topic, id=name, marks=[needs_shared] * getattr(topic, "NEEDS_SHARED", False))
    for name, topic in topics().items()
]


@pytest.mark.parametrize("topic", TOPICS)
def test_our_numbers_are_the_published_ones(topic):
    checks = list(topic.checks())
    assert checks
    for check in checks:
        assert check.ours == pytest.approx(check.published, abs=check.tolerance, rel=0), check
