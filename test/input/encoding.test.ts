import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { readYaml } from "../../src/input/yaml-file.js";
import { saved } from "../survey/fixtures.js";

const TEXT = "title: Impôt – 10 €\r\nrules:\r\n  tax: 0.2 * earnings\r\n";

it.each([
  ["utf-8", true],
  ["utf-16le", true],
  ["utf-16be", true],
  ["utf-16le", false],
  ["windows-1252", false],
])("reads YAML in %s (byte-order mark: %s), with its places", (encoding, addBOM) => {
  const { value, place } = readYaml(saved(iconv.encode(TEXT, encoding, { addBOM }), "tax.yaml"));
  expect(value).toEqual({ title: "Impôt – 10 €", rules: { tax: "0.2 * earnings" } });
  expect(place.at("rules", "tax").describe()).toMatch(/tax.yaml:3:3$/);
});

it("reads YAML that was copied with no-break spaces", () => {
  const path = saved("rules:\n\u00a0\u00a0tax:\u00a01\n", "tax.yaml");
  expect(readYaml(path).value).toEqual({ rules: { tax: 1 } });
});
