from datetime import date, timedelta

import pytest

from shopworn._catalogue.order import workers

TERMS = ("-p", "markdowns", "20% 40%", "-p", "periods", "8", "-p", "elasticity", "2")


@pytest.fixture
def sales(tmp_path):
    """Write log.csv: eight weeks in which each of these lines recurs every day."""

    def write(header, *lines):
        days = (date(2025, 3, 3) + timedelta(day) for day in range(56))
        text = "".join(f"{day},{line}\n" for day in days for line in lines)
        (tmp_path / "log.csv").write_text(f"date,{header}\n{text}")
        return "--sales", "log.csv"

    return write


@pytest.fixture
def season(shopworn, tmp_path):
    """Price a list over eight weeks, with cuts of 20% and 40% and an elasticity of 2."""

    def run(text, *options):
        (tmp_path / "items.csv").write_text(text, encoding="utf-8")
        return shopworn("season", "items.csv", *TERMS, *options)

    return run


@pytest.fixture
def order(shopworn, tmp_path):
    def run(text, *options):
        (tmp_path / "items.csv").write_text(text, encoding="utf-8")
        return shopworn("order", "items.csv", *options)

    return run


@pytest.fixture
def asked(monkeypatch):
    """Each situation that `order` has put to the model."""
    cases, advise = [], workers.advise
    monkeypatch.setattr(workers, "advise", lambda case: cases.append(case) or advise(case))
    return cases
