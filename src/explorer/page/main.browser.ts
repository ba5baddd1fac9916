// The explorer's page: keeps the state, and asks for new figures whenever the reform changes.
import { type Download, MOST_PINS, type PageSetup, type ReformFigures, type Setting } from "../protocol.js";
import { mountBestValues } from "./best-values.js";
import { askServer, latestTask, saveDownload } from "./client.js";
import { byId } from "./dom.js";
import { mountHousehold } from "./household.js";
import { mountParameters } from "./parameters.js";
import { mountPins } from "./pins.js";
import { showDeciles, showResults, summaryLine } from "./results.js";
import { addressOf, type PageState, type StateStore, settingText, stateInAddress } from "./state.js";

/** If figures with intervals take longer than this many milliseconds, those without are shown first. */
const QUICK = 250;
/** A move waits this long for the next one of the same drag. */
const PAUSE = 25;
/** Browsers limit how often the address may change. */
const ADDRESS_DELAY = 120;

function showFault(message: string | null): void {
  byId("fault").hidden = message === null;
  byId("fault").textContent = message;
}

function showStatus(text: string, isBusy = false): void {
  byId("status").textContent = text;
  byId("results").setAttribute("aria-busy", String(isBusy));
}

function startPage(setup: PageSetup): void {
  let state = stateInAddress(location.hash, setup);
  /** The last good figures. */
  let shown: { readonly setting: Setting; readonly figures: ReformFigures } | undefined;
  let isQuick = false;
  let addressTimer: number | undefined;

  const store: StateStore = {
    get: () => state,
    change(part): void {
      state = { ...state, ...part };
      clearTimeout(addressTimer);
      addressTimer = setTimeout(() => history.replaceState(null, "", addressOf(state)), ADDRESS_DELAY);
      update(part);
    },
  };
  const showParameters = mountParameters(setup, store);
  const showHousehold = mountHousehold(store);
  const showSearch = mountBestValues(setup, store);
  const pins = mountPins(store);

  function drawHousehold(): void {
    if (!shown) return;
    const { values, balance } = shown.setting;
    const solved = balance === null ? {} : { [balance]: shown.figures.balancedAt as number };
    showHousehold({ values: { ...values, ...solved }, balance: null });
  }

  const simulation = latestTask((message) => {
    showFault(`This setting cannot be simulated. ${message}`);
    showStatus(
      shown
        ? `The figures are still those of the last good setting: ${shown.figures.changes || "as in the file"}.`
        : "",
    );
    document.body.classList.add("stale");
  });

  async function simulate(setting: Setting, signal: AbortSignal): Promise<void> {
    showStatus(`Computing… ${shown ? summaryLine(shown.figures) : ""}`, true);
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    for (const intervals of isQuick ? [true] : [false, true]) {
      const began = performance.now();
      const figures = await askServer("figures", { setting, intervals }, signal);
      if (intervals) isQuick = performance.now() - began < QUICK;
      const isNew = shown?.setting !== setting;
      shown = { setting, figures };
      showFault(null);
      document.body.classList.remove("stale");
      showResults(figures);
      showParameters(figures.balancedAt);
      pins.show(shown);
      if (isNew) drawHousehold();
      showStatus(summaryLine(figures), !figures.isComplete);
      if (figures.isComplete) return;
    }
  }

  function update({ setting, household, pins: pinned }: Partial<PageState>): void {
    if (setting) {
      showParameters(shown?.setting.balance === setting.balance ? shown.figures.balancedAt : null);
      simulation.start((signal) => simulate(setting, signal));
    }
    if (household) drawHousehold();
    if (pinned) pins.show(shown);
  }

  /** The pinned reforms, and then the current one unless it is among them. */
  const compared = (): Setting[] => [
    ...new Map([...state.pins, state.setting].map((own) => [settingText(own), own])).values(),
  ];

  byId("pin").addEventListener("click", () => {
    if (compared().length > MOST_PINS) showFault(`At most ${MOST_PINS} reforms can be pinned. Remove one first.`);
    else store.change({ pins: compared() });
  });

  function saveOnClick(id: string, download: () => Promise<Download>): void {
    const button = byId(id);
    const { textContent } = button;
    button.addEventListener("click", async () => {
      if (button.textContent !== textContent) return;
      button.textContent = "Saving…";
      await download().then(saveDownload, (error: Error) => showFault(`Nothing was saved. ${error.message}`));
      button.textContent = textContent;
    });
  }
  saveOnClick("save-tax", () => askServer("tax-file", { setting: state.setting }));
  saveOnClick("save-report", () => askServer("report", { settings: compared() }));

  // Following the link would replace the state in the address.
  byId("skip").addEventListener("click", (event) => {
    event.preventDefault();
    byId("results").focus();
  });
  addEventListener("resize", () => shown && showDeciles(shown.figures));
  addEventListener("hashchange", () => {
    state = stateInAddress(location.hash, setup);
    showSearch();
    update(state);
  });

  document.title = `${setup.title} - laborlab`;
  byId("title").textContent = setup.title;
  byId("subtitle").textContent = setup.subtitle;
  showSearch();
  update(state);
}

askServer("setup", {}).then(startPage, (error: Error) => showFault(error.message));
