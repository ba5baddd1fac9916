import { expect, it } from "vitest";
import { read, saved } from "./fixtures.js";

const PERSONS = `hh,sex,relation,hours,region
1,2,2,20,north
1,1,1,40,
1,2,3,0,north
2,1,1,45,south
3,2,1,30,east
3,2,2,35,east
4,2,1,-9,west
4,1,2,38,west
,1,1,10,west
`;
const roles = { wife: { sex: 2, relation: [1, 2] }, husband: { sex: 1, relation: [1, 2] } };
const columns = { hours: { missing: [-9] } };

it("pairs spouses within one file, and accounts for everyone else", async () => {
  const persons = { household_id: "hh", roles, household_columns: ["region"] };
  const { cells, names, said } = await read(PERSONS, { columns, persons }, [
    "hh",
    "region",
    "wife_hours",
    "Husband_hours",
  ]);
  expect(cells).toEqual({ hh: [1, 4], region: ["north", "west"], wife_hours: [20, null], husband_hours: [40, 38] });
  expect(names).toContain("wife_sex");
  expect(said).toMatch(/1 person with no household id .*row 9/);
  expect(said).toMatch(/1 person in none of the roles/);
  expect(said).toMatch(/1 household with more than one wife \(id 3\)/);
  expect(said).toMatch(/1 household with no wife \(id 2\)/);
});

it("keeps a household that lacks an optional role", async () => {
  const { cells } = await read(PERSONS, { persons: { household_id: "hh", roles, optional_roles: ["wife"] } });
  expect([cells.hh, cells.wife_hours]).toEqual([
    [1, 2, 4],
    [20, null, -9],
  ]);
});

it("joins a person file, counting the unmatched and the duplicated", async () => {
  const persons = { file: saved(PERSONS, "persons.csv"), household_id: "id", household_id_in_persons: "hh", roles };
  const schema = { persons, columns: { ...columns, id: { type: "text" }, wife_hours: { missing: [20] } } };
  const { cells, said } = await read("id,weight\n04,2.5\n01,1.5\n02,1\n02,1\n07,1\n", schema);
  expect(cells).toMatchObject({
    id: ["04", "01"],
    weight: [2.5, 1.5],
    husband_hours: [38, 40],
    wife_hours: [null, null],
  });
  expect(said).toMatch(/1 household whose id is duplicated .*\(id 2\)/);
  expect(said).toMatch(/2 persons whose household is not in .*rows 5, 6/);
  expect(said).toMatch(/1 household with no wife and no husband \(id 7\)/);
});

it("gives a row a person without roles, on an id of several columns that no double could hold", async () => {
  const [a, b] = ["90071992547409930", "90071992547409931"];
  const file = saved(`year,hh,hours\n1,${a},10\n2,${a},20\n1,${b},30\n1,${a},40\n`, "persons.csv");
  const { cells } = await read(`year,hh,rent\n1,${b},7\n1,${a},8\n2,${a},9\n`, {
    persons: { file, household_id: ["year", "hh"] },
  });
  expect(cells).toMatchObject({ hours: [10, 20, 30, 40], rent: [8, 9, 7, 8] });
});

it("finds a role by a value label", async () => {
  const schema = {
    columns: { sex: { value_labels: { 1: "male", 2: "female" } } },
    persons: { household_id: "hh", roles: { man: { sex: "Male" } } },
  };
  expect((await read(PERSONS, schema)).cells.man_hours).toEqual([40, 45, 38]);
});

it.each([
  [{ household_id: "hhh", roles }, /no column "hhh". Did you mean "hh"/],
  [{ household_id: "hh", roles: { wife: { sex: 5 } } }, /Nobody .* "wife"/],
  [{ household_id: "hh", roles: { wife: { sex: 2 }, head: { relation: 1 } } }, /row 5 .* both wife and head/],
  [{ household_id: "hh", roles, household_columns: ["hours"] }, /"hours" differs .* 2 households/],
  [{ household_id: "hours", roles }, /No household is left/],
])("refuses a join that cannot be right (%#)", async (persons, message) => {
  await expect(read(PERSONS, { persons })).rejects.toThrow(message);
});
