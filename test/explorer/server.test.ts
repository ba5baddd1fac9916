import { once } from "node:events";
import { request } from "node:http";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { explore } from "../../src/explorer/explore.js";
import { REQUEST_LIMIT } from "../../src/explorer/protocol.js";
import { startServer } from "../../src/explorer/server.js";
import { estimate } from "../../src/study/estimate.js";
import { closedForm, fitOn, householdsOf, meanOver } from "../support/linear-economy.js";
import { populationSpec } from "../support/population.js";
import { tableOfRows } from "../support/studies.js";

const ROWS = householdsOf(23);
const reform = {
  parameters: {
    rates: [
      [0, 0.3],
      [50_000, 0.5],
    ],
    grant: 0,
    unused: 1,
  },
  rules: { tax: "schedule(rates, earnings)", benefits: "grant * (1 + kids)" },
};
const fit = await fitOn(ROWS);
const options = { reform, data: tableOfRows(ROWS), threads: 1 };
const explorer = await explore(fit, options);
afterAll(explorer.close);
const address = new URL(explorer.url);

async function send({ body, ...settings }, { port, search } = address) {
  const sent = request({ host: "127.0.0.1", port, path: `/${search}`, ...settings }).end(body);
  const [response] = await once(sent, "response");
  return { status: response.statusCode, headers: response.headers, text: (await response.toArray()).join("") };
}
async function post(path, document, to = address) {
  const { text } = await send({ method: "POST", path: `/${path}${to.search}`, body: JSON.stringify(document) }, to);
  return JSON.parse(text);
}
const set = (values, balance = null) => ({ values, balance });
const rowOf = ({ grids }, label) => grids[0].sections.flat().find(([first]) => first === label);

it("serves a page whose assets are its own, on loopback", async () => {
  expect(address.hostname).toBe("127.0.0.1");
  const { text, headers } = await send({});
  expect(headers["content-security-policy"]).toContain("default-src 'none'");
  const links = [...text.matchAll(/(?:src|href)="([^"#]+)"/g)].map(([, link]) => link);
  expect(links).toEqual(["data:,", `/style.css${address.search}`, `/main.js${address.search}`]);
  for (const path of links.slice(1)) expect((await send({ path })).status).toBe(200);
});

it.each([
  ["no token", { path: "/" }, 403],
  ["a wrong token", { path: `/main.js?token=${"0".repeat(48)}` }, 403],
  ["a foreign Host", { headers: { host: `example.org:${address.port}` } }, 403],
  ["a foreign Origin", { headers: { origin: "http://example.org" } }, 403],
  ["the Origin of another port", { headers: { origin: "http://127.0.0.1:1" } }, 403],
  ["a path", { path: `/../../../package.json${address.search}` }, 404],
  ["GET for figures", { path: `/figures${address.search}` }, 405],
  ["no JSON", { method: "POST", path: `/setup${address.search}`, body: "{" }, 400],
  ["a key of its own", { method: "POST", path: `/setup${address.search}`, body: '{"reform": "a.yaml"}' }, 422],
  ["too long a body", { method: "POST", path: `/setup${address.search}`, body: "{}".padEnd(REQUEST_LIMIT + 1) }, 413],
])("refuses a request with %s", async (_, settings, status) => {
  expect((await send(settings)).status).toBe(status);
});

it("says so if the port is taken", async () => {
  await expect(explore(fit, { ...options, port: Number(address.port) })).rejects.toThrow("another program uses it");
});

it("stops work on a request that the browser has given up", async () => {
  const errors = [];
  const browser = new AbortController();
  const stopped = [];
  function work(_, signal) {
    stopped.push(once(signal, "abort"));
    browser.abort();
    return stopped[0].then(() => signal.throwIfAborted());
  }
  const server = await startServer(new Map([["/work", work]]), { onError: (error) => errors.push(error) });
  onTestFinished(server.close);
  const asked = fetch(server.url.replace("/?", "/work?"), { method: "POST", body: "{}", signal: browser.signal });
  await expect(asked).rejects.toThrow("abort");
  await stopped[0];
  expect(errors).toEqual([]);
});

it("has a slider for each number that has an effect", async () => {
  const { sliders } = await post("setup", {});
  expect(sliders.map(({ name }) => name).join()).toBe("grant,rates.1.from,rates.1.rate,rates.2.from,rates.2.rate");
  expect(sliders[2]).toMatchObject({ from: 0, to: 1, step: 0.005, table: "rates" });
});

it("gives the closed form's revenue, and its mechanical part", async () => {
  const figures = await post("figures", { setting: set({ "rates.1.rate": 0.4 }), intervals: true });
  const [, , after, , mechanical] = rowOf(figures, "Net tax");
  expect(after.value).toBeCloseTo(
    meanOver(ROWS, (row) => closedForm(row, 0.4).tax),
    6,
  );
  expect(mechanical.value).toBeCloseTo(meanOver(ROWS, (row) => closedForm(row, 0.3).tax) / 3, 6);
});

it("finds all of a grant's effect on poverty mechanical, where income does not move hours", async () => {
  const figures = await post("figures", { setting: set({ grant: 2000 }), intervals: false });
  const [, , , change, mechanical, behavioral] = rowOf(figures, "Poverty rate (%)");
  expect(change.value).toBeLessThan(-1);
  expect([mechanical.value, behavioral.value]).toEqual([expect.closeTo(change.value, 8), expect.closeTo(0, 8)]);
});

it("holds revenue, and saves the solved value", async () => {
  const setting = set({ "rates.1.rate": 0.4 }, "grant");
  const raised = meanOver(ROWS, (row) => closedForm(row, 0.4).tax - closedForm(row, 0.3).tax);
  const grant = expect.closeTo(raised / meanOver(ROWS, ({ kids }) => 1 + kids), 4);
  expect((await post("figures", { setting, intervals: false })).balancedAt).toEqual(grant);
  const saved = parse((await post("tax-file", { setting })).text);
  expect(saved).toMatchObject({
    parameters: { rates: [[0, 0.4], reform.parameters.rates[1]], grant },
    balance: "grant",
  });
});

it.each([
  [set({ "rates.2.from": -5 }), "The thresholds must rise"],
  [set({ "rates.1.rate": 30 }), "Write a rate of 25% as 0.25"],
  [set({ grnt: 1 }), 'Did you mean "grant"?'],
])("gives the cause of an impossible setting: %j", async (setting, cause) => {
  expect((await post("figures", { setting, intervals: false })).fault).toContain(cause);
});

it("draws the user's household, with a field for each column that the tax reads", async () => {
  const household = { values: { "ann.wage": 50, "column.kids": 2, nonlabor_income: 100 } };
  const { fields, lines } = await post("household", { setting: set({ grant: 1000 }), household });
  expect(fields.map(({ key }) => key)).toEqual(["max_hours", "ann.wage", "nonlabor_income", "column.kids"]);
  const piece = (hours, income, rate) => ({ hours, income, rate: expect.closeTo(rate, 12) });
  expect(lines).toEqual({
    before: [piece([0, 2000], [100, 70_100], 0.3)],
    after: [piece([0, 1000], [3100, 38_100], 0.3), piece([1000, 2000], [38_100, 63_100], 0.5)],
  });
});

it("makes up the members of a tax unit", async () => {
  const rules = { tax: 0, benefits: "amount * count(dependents, each.age < 6)" };
  const own = await explore(await estimate(populationSpec("static")), {
    reform: { parameters: { amount: 700 }, rules },
  });
  onTestFinished(own.close);
  const values = { dependents: 3, "dependent 1.age": 2, "dependent 2.age": 9, "dependent 3.age": 5 };
  const incomes = [0, 700].map(async (amount) => {
    const { lines, fields } = await post(
      "household",
      { setting: set({ amount }), household: { values } },
      new URL(own.url),
    );
    if (amount > 0) expect(fields.map(({ label }) => label)).toContain("age, dependent 3");
    return lines.after[0].income[0];
  });
  expect((await incomes[1]) - (await incomes[0])).toBeCloseTo(1400, 6);
});
