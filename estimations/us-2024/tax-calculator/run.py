"""Runs Tax-Calculator on the persons that `laborlab alternatives --persons` wrote.

    python run.py persons.txt returned.txt [--reform policy.json] [--year 2024]

It reads idhh, idperson, idpartner, idmother, idfather, dag (age), yem (wages) and
ypp (other income, taxed as a pension). It returns each person's income before
(ils_origy) and after (ils_dispy) federal income tax and the employee's payroll tax.
Money is by the month. Partners file jointly, and a child under 18 who has no partner
is a dependent of the mother, or else of the father.
"""

import argparse

import numpy as np
import pandas as pd
import taxcalc


def with_filing_units(persons: pd.DataFrame) -> pd.DataFrame:
    """Adds `head`, the id of the first filer on the person's return, and `dependent`."""
    persons = persons.set_index("idperson", drop=False).rename_axis(None)
    parent = persons.idmother.where(persons.idmother > 0, persons.idfather)
    dependent = (persons.dag < 18) & (persons.idpartner == 0) & (parent > 0)
    follows_partner = (persons.idpartner > 0) & (persons.idpartner < persons.idperson)
    head = persons.idpartner.where(follows_partner, persons.idperson).mask(dependent, parent)
    while not head.equals(next_head := head.map(head)):
        head = next_head
    return persons.assign(head=head, dependent=dependent)


def tax_returns(persons: pd.DataFrame) -> pd.DataFrame:
    """One row for each filing unit, in Tax-Calculator's variables and by the year."""

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(persons["head"]).sum()

    is_head = persons.idperson == persons["head"]
    is_spouse = ~is_head & ~persons.dependent
    children = total(persons.dependent)
    wages = [total(12 * persons.yem * filer) for filer in (is_head, is_spouse)]
    pensions = total(12 * persons.ypp)
    return pd.DataFrame(
        {
            "RECID": np.arange(1, len(children) + 1),
            "MARS": np.select([total(is_spouse) > 0, children > 0], [2, 4], 1),
            "XTOT": persons.groupby("head").size(),
            "EIC": children.clip(upper=3),
            "n24": total(persons.dependent & (persons.dag < 17)),
            "nu18": children,
            "nu06": total(persons.dependent & (persons.dag < 6)),
            "age_head": total(persons.dag * is_head),
            "age_spouse": total(persons.dag * is_spouse),
            "e00200": wages[0] + wages[1],
            "e00200p": wages[0],
            "e00200s": wages[1],
            "e01500": pensions,
            "e01700": pensions,
        }
    )


def taxes(returns: pd.DataFrame, year: int, reform: str | None) -> pd.Series:
    policy = taxcalc.Policy()
    if reform:
        policy.implement_reform(taxcalc.Policy.read_json_reform(reform))
    data = returns.reset_index(drop=True)
    records = taxcalc.Records(data=data, start_year=year, gfactors=None, weights=None)
    calculator = taxcalc.Calculator(policy=policy, records=records)
    calculator.calc_all()
    # `combined` includes the employer's payroll tax, which is half of ptax_was.
    owed = calculator.array("combined") - calculator.array("ptax_was") / 2
    return pd.Series(owed, index=returns.index)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("persons")
    parser.add_argument("returned")
    parser.add_argument("--reform", help="a reform in Tax-Calculator's JSON")
    parser.add_argument("--year", type=int, default=2024)
    arguments = parser.parse_args()

    persons = with_filing_units(pd.read_csv(arguments.persons, sep="\t"))
    owed = taxes(tax_returns(persons), arguments.year, arguments.reform)
    persons["ils_origy"] = persons.yem + persons.ypp
    persons["ils_dispy"] = persons.ils_origy - owed.reindex(persons.index, fill_value=0) / 12
    columns = ["idhh", "idperson", "ils_origy", "ils_dispy"]
    persons[columns].to_csv(arguments.returned, sep="\t", index=False)


if __name__ == "__main__":
    main()
