// The form that asks for the best values, and their tables.
import type { BestValuesRequest, PageSetup } from "../protocol.js";
import { askServer, latestTask } from "./client.js";
import { buttonFor, byId, gridElements, htmlElement, labelledField, numberBox, optionsFor } from "./dom.js";
import type { SearchChoices, StateStore } from "./state.js";

/** Gives the function that fills the form from the state. */
export function mountBestValues({ sliders }: PageSetup, store: StateStore): () => void {
  const choose = (part: Partial<SearchChoices>): void => store.change({ search: { ...store.get().search, ...part } });
  const [names, ranks] = ["search-name", "ranks"].map((id) => byId<HTMLSelectElement>(id));
  const [aversion, conditions] = ["aversion", "conditions"].map((id) => byId<HTMLInputElement>(id));
  const [button, status] = [byId("search"), byId("search-status")];

  function boundsRow(name: string, bounds: readonly [number, number]): HTMLElement {
    const [from, to] = bounds.map((end) => numberBox(end));
    const remove = (): void => {
      choose({ vary: Object.fromEntries(Object.entries(store.get().search.vary).filter(([other]) => other !== name)) });
      showChoices();
      names.focus();
    };
    const fields = [labelledField(`${name} from`, from), labelledField(`${name} to`, to)];
    const row = htmlElement(
      "div",
      { class: "fields" },
      ...fields,
      buttonFor("Remove", `Do not search ${name}`, remove),
    );
    row.addEventListener("change", () =>
      choose({ vary: { ...store.get().search.vary, [name]: [from.valueAsNumber, to.valueAsNumber] } }),
    );
    return row;
  }

  function showChoices(): void {
    const { search } = store.get();
    byId("searched").replaceChildren(...Object.entries(search.vary).map(([name, bounds]) => boundsRow(name, bounds)));
    [ranks.value, aversion.value, conditions.value] = [search.ranks, String(search.aversion), search.conditions];
    aversion.disabled = search.ranks !== "";
  }

  names.replaceChildren(...optionsFor(sliders.map(({ name }) => [name, name])));
  byId("search-add").addEventListener("click", () => {
    const slider = sliders[names.selectedIndex];
    if (slider) choose({ vary: { [slider.name]: [slider.from, slider.to], ...store.get().search.vary } });
    showChoices();
  });
  for (const control of [ranks, aversion, conditions]) {
    control.addEventListener("change", () => {
      choose({ ranks: ranks.value, aversion: aversion.valueAsNumber, conditions: conditions.value });
      aversion.disabled = ranks.value !== "";
    });
  }

  let isSearching = false;
  function setSearching(now: boolean, message: string): void {
    isSearching = now;
    button.textContent = now ? "Stop the search" : "Find the best values";
    status.textContent = message;
  }
  const task = latestTask((message) => setSearching(false, message));

  function requestOf(): BestValuesRequest | string {
    const { setting, search } = store.get();
    const subjectTo = search.conditions.split("\n").filter((line) => line.trim() !== "");
    if (Object.keys(search.vary).length === 0) return "Add a parameter to search.";
    if (setting.balance === null && !search.conditions.includes("net_tax"))
      return 'Choose a parameter under "Hold revenue fixed by" first, or add a condition such as change.net_tax >= 100.';
    if (setting.balance !== null && Object.hasOwn(search.vary, setting.balance))
      return `${setting.balance} holds revenue, so it cannot also be searched. Remove it here.`;
    const criterion = search.ranks
      ? { ranks: search.ranks as BestValuesRequest["ranks"] }
      : { aversion: search.aversion };
    return { setting, vary: search.vary, subjectTo, ...criterion };
  }

  button.addEventListener("click", () => {
    const request = isSearching ? "Stopped." : requestOf();
    task.cancel();
    if (typeof request === "string") return setSearching(false, request);
    setSearching(true, "Searching. This simulates a hundred taxes or more.");
    byId("best").replaceChildren();
    task.start(async (signal) => {
      const { values, grids, warnings } = await askServer("best", request, signal);
      setSearching(
        false,
        "The sliders were moved to the best values, with the other parameters as they were when the search began.",
      );
      const cautions = warnings.map((warning) => htmlElement("p", {}, htmlElement("strong", {}, "Warning: "), warning));
      byId("best").replaceChildren(...cautions, ...grids.flatMap(gridElements));
      store.change({ setting: { ...request.setting, values: { ...request.setting.values, ...values } } });
    });
  });
  return showChoices;
}
