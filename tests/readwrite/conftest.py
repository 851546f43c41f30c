import warnings

import pytest

import hnx_coreperiphery as cp

from ..reference import weighted_edges


@pytest.fixture
def save(tmp_path):
    def save(content, name="data.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def read(save):
    """Write text or bytes to a file, and give the weight of each set of members in it."""

    def read(content, name="data.txt", **options):
        return weighted_edges(cp.read_incidence(save(content, name), **options))

    return read


@pytest.fixture
def seen_by_user(save):
    """Read a file, and list what `describe` says of it (or else the error), then any warnings."""

    def seen_by_user(content, describe, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                seen = describe(cp.read_incidence(save(content), **options))
            except cp.InputError as error:
                seen = [str(error)]
        return seen + [str(warning.message) for warning in caught]

    return seen_by_user
