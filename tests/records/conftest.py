import pytest

from snowtools.datasets import read_bytes
from snowtools.errors import InputError


@pytest.fixture(scope="session")
def read():
    """The Network in some text or bytes."""

    def read(content, name="site.csv", **options):
        return read_bytes(
            content.encode() if isinstance(content, str) else content, name, **options
        )

    return read


@pytest.fixture(scope="session")
def one(read):
    """The only record in some text or bytes."""

    def one(content, name="site.csv", **options):
        network = read(content, name, **options)
        assert not network.failures
        (record,) = network.records
        return record

    return one


@pytest.fixture(scope="session")
def refusal(read):
    """The message that refuses some text or bytes. It must name the file."""

    def refusal(content, **options):
        with pytest.raises(InputError, match=r"site\.csv") as caught:
            read(content, **options)
        return str(caught.value)

    return refusal
