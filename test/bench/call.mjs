// node call.mjs MODULE EXPORT '[ARGUMENTS]' prints what the function returns. Add --cpu-prof to profile one piece of work.
import { pathToFileURL } from "node:url";

const [module, name, args = "[]"] = process.argv.slice(2);
const { [name]: work } = await import(module.startsWith("file:") ? module : pathToFileURL(module).href);
console.log(JSON.stringify(await work(...JSON.parse(args))));
