/** `npm run explain-all -- FOLDER...`: explains every line of each folder's Python files, and compares that with the check. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { check, memoryHost, typeshed } from "../tests/support/memory-project.ts";
import { emptySweep, sweepFile } from "./explain/sweep.ts";

for (const folder of process.argv.slice(2)) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".py"));
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
  const [host, findings, sweep] = [memoryHost(files), check(files), emptySweep()];
  for (const name of names)
    sweepFile(
      host,
      typeshed,
      name,
      files[name],
      findings.filter(({ file }) => file === name),
      sweep,
    );
  const { lines, answered, crashing, faults } = sweep;
  console.log(
    `${folder}: ${lines} lines, ${answered} explained, ${crashing} with a runtime finding, ${faults.length} faults`,
  );
  for (const fault of faults) console.log(fault);
  if (faults.length > 0) process.exitCode = 1;
}
