// The public library. Every name here is a promise.
export { type Evidence, evidence } from "./evidence/evidence.js";
