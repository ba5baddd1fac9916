import type { Fit } from "../fits/fit.js";
import { mapAll } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import { validate } from "../input/validate.js";
import { requireWholeNumber } from "../input/whole-number.js";
import { checkBounds, type DesignOptions, requireUsedParameter } from "../simulation/design/problem.js";
import type { ReformOptions } from "../simulation/options.js";
import { checkSystem } from "../simulation/reform/checks.js";
import { baselineForReforms } from "../simulation/reform/summary.js";
import { openSimulator } from "../simulation/simulator.js";
import type { TaxFile } from "../tax/tax-file.js";
import { type EndpointHandlers, endpointsFor } from "./endpoints.js";
import type { Endpoints } from "./protocol.js";
import { REQUEST_SCHEMAS } from "./requests.js";
import { type RequestHandler, type ServerSettings, startServer } from "./server.js";

export interface ExploreOptions
  extends ServerSettings,
    Omit<ReformOptions, "bands" | "draws" | "lumpSum" | "perHousehold"> {
  /** The tax file whose parameters get sliders, or its content. The default is the baseline. */
  readonly reform?: string | TaxFile;
  /** The ranges of some sliders. The search for the best values starts out with these parameters. */
  readonly vary?: DesignOptions["vary"];
}

export interface Explorer {
  /** The page's address, with its token. */
  readonly url: string;
  readonly warnings: readonly string[];
  /** Stops the server and frees the study. */
  close(): Promise<void>;
}

function checkedHandler<Path extends keyof Endpoints>(handlers: EndpointHandlers, path: Path): RequestHandler {
  return (value, signal) =>
    handlers[path](validate(REQUEST_SCHEMAS[path], { value, place: namedPlace("request") }).value, signal);
}

/** Serves a page with a slider for each parameter of a tax, to this machine only. It opens no browser. */
export async function explore(fit: string | Fit, given: ExploreOptions = {}): Promise<Explorer> {
  const { reform: source, vary: ranges = {}, port, onError, ...options } = given;
  requireWholeNumber("port", port, 0, 65_535);
  const simulator = await openSimulator(fit, [source ?? []].flat(), options);
  try {
    const [reform = { ...simulator.baselineSystem, balance: undefined }] = simulator.reforms;
    mapAll(Object.entries(ranges), ([name, bounds]) => {
      requireUsedParameter(reform, name, "--vary");
      checkBounds(name, bounds);
    });
    const checked = checkSystem(simulator, reform);
    const baseline = await baselineForReforms(simulator, options);
    const endpoints = endpointsFor({ fit, baseline, reform, ranges, options });
    const paths = Object.keys(endpoints) as (keyof Endpoints)[];
    const handlers = new Map(paths.map((path) => [`/${path}`, checkedHandler(endpoints, path)]));
    const { url, close } = await startServer(handlers, { port, onError });
    return {
      url,
      warnings: [...new Set([...baseline.warnings, ...reform.warnings, ...checked])],
      close: () => close().then(() => simulator.session.close()),
    };
  } catch (error) {
    simulator.session.close();
    throw error;
  }
}
