import json
from collections.abc import Iterator
from pathlib import Path
from typing import assert_type
from unittest import mock

import pytest


class Basket:
    total = 0


@pytest.fixture
def basket() -> Iterator[Basket]:
    yield Basket()


@pytest.fixture(name="port", scope="session")
async def free_port():
    return 80


@pytest.fixture(scope="module")
def wide(tmp_path): ...  # classwise: ignore[invalid-test]


@pytest.fixture
def greeting(language):
    """Its users give it `language`."""
    return language


def test_types(basket, port, tmp_path, capsys, request):
    assert_type(basket, Basket)
    assert_type(port, int)
    assert_type(tmp_path, Path)
    assert_type(capsys.readouterr().out, str)
    assert_type(request.getfixturevalue("basket"), Basket)


def test_slips(baskt, port: str, monkeypatch):  # classwise: ignore[unknown-fixture, injected-type]
    monkeypatch.setattr(Basket, "totl", 1)  # classwise: ignore[unknown-patch-target]
    monkeypatch.setattr(Basket, "other", 1, raising=False)
    basket()  # classwise: ignore[invalid-test]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_supplies_a_fixture(greeting): ...


def test_supplies_nothing(greeting): ...  # classwise: ignore[unknown-fixture]


@pytest.mark.parametrize("basket", [1, 2], indirect=True)
@pytest.mark.parametrize(("port", "name"), [("http", "a"), pytest.param("ftp", "b", id="b")])
@mock.patch.object(json, "dumps")
def test_marks(dumps, basket, port, name):
    assert_type(basket, Basket)
    assert_type(port, str)


@pytest.mark.parametrize("low, high", [(1, 2), (3,)])  # classwise: ignore[invalid-test]
@pytest.mark.parametrize("step", [1, "2"])  # classwise: ignore[injected-type]
def test_rows(low, high, step: int): ...


class TestOverriding:
    @pytest.fixture
    def basket(self, basket) -> list[Basket]:
        assert_type(basket, Basket)
        return [basket]

    def test_it(self, basket):
        assert_type(basket, list[Basket])
