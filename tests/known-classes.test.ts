import { expect, test } from "vitest";
import { Project } from "../src/project/project.ts";
import { KNOWN_CLASSES } from "../src/types/known-classes.ts";
import { knownClass } from "../src/types/universe.ts";
import { memoryFiles, plan, typeshed } from "./support/memory-project.ts";

test("the bundled stubs define every known class under its name", () => {
  const files = { "main.py": "" };
  const [job] = plan(files, { pythonVersion: "3.15" });
  const { analyzer } = new Project(job.config, memoryFiles(files), typeshed).analysis();
  // In the newest versions, `typing_extensions` hands on the class of `typing`.
  const own = KNOWN_CLASSES.filter((name) => !name.startsWith("typing_extensions."));
  expect(analyzer.run(() => own.map((name) => knownClass(name).knownAs))).toEqual(own);
});
