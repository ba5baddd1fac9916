import { workerData } from "node:worker_threads";
import { builtFile } from "./machine.js";
import { type Assignment, serve, type Task } from "./threads.js";

const assignment: Assignment = workerData;
const { task }: { task: Task<unknown> } = await import(builtFile(assignment.module).href);
serve(assignment, task.setUp(assignment.data, assignment.thread));
