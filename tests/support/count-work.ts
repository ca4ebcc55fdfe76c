/**
 * A program that checks each of the projects on its standard input, and prints how many blocks of the checker's code each
 * ran. V8 counts them exactly, but only in code that it compiles afterwards, so this needs a process of its own.
 */

import { readFileSync } from "node:fs";
import { Session } from "node:inspector/promises";

async function countWork(typeshedFile: string, projects: readonly Record<string, string>[]): Promise<number[]> {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  const { MemoryFileSystem } = await import("../../src/modules/memory-file-system.ts");
  const { Typeshed } = await import("../../src/modules/typeshed.ts");
  const { planJobs } = await import("../../src/project/plan.ts");
  const { Project } = await import("../../src/project/project.ts");
  const pack = readFileSync(typeshedFile);
  const typeshed = new Typeshed((offset, length) => pack.toString("utf8", offset, offset + length));
  const counts: number[] = [];
  for (const project of projects) {
    const files = new MemoryFileSystem();
    for (const [path, text] of Object.entries(project)) files.write(`/project/${path}`, text);
    const host = { files, cwd: "/project", platform: "linux", findEnvironment: () => null } as const;
    for (const job of planJobs(host, { paths: [] }))
      for (const { failure } of new Project(job.config, files, typeshed).check(job.files))
        if (failure) throw new Error(failure.trace);
    const { result } = await session.post("Profiler.takePreciseCoverage");
    const blocks = result.flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges));
    counts.push(blocks.reduce((sum, { count }) => sum + count, 0));
  }
  return counts;
}

countWork(process.argv[2], JSON.parse(readFileSync(0, "utf8"))).then((counts) => console.log(JSON.stringify(counts)));
