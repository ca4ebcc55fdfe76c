/** The projects that are timed, other than the corpus as it is, and the edit that is made between re-runs. */

import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { CORPUS, type CorpusProject, copyPackage, sourceFiles, writeSettingsFiles } from "../corpus/workspace.ts";

const MODULES_IN_A_PACKAGE = 50;
const CLASSES_IN_A_MODULE = 20;

function freshFolder(name: string): string {
  const folder = join(CORPUS, "bench", name);
  rmSync(folder, { recursive: true, force: true });
  writeSettingsFiles(folder);
  return folder;
}

export function writtenProject(name: string, files: Readonly<Record<string, string>>): CorpusProject {
  const folder = freshFolder(name.replace(/\W+/g, "-"));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return { name, folder, targets: Object.keys(files) };
}

/** A copy that may be edited and gather caches. */
export function scratchCopy(name: string): CorpusProject {
  return copyPackage(name, freshFolder(name));
}

/** The same project from another working folder, where a second build keeps a cache of its own. */
export function fromOutside({ name, folder, targets }: CorpusProject): CorpusProject {
  const outside = `${folder}-outside`;
  mkdirSync(outside, { recursive: true });
  return { name, folder: outside, targets: targets.map((target) => join(folder, target)) };
}

/** Returns a function that changes one function body, differently each time, in the project's largest module. */
export function bodyEditor(project: CorpusProject): () => void {
  const paths = sourceFiles(project).map((file) => join(project.folder, file));
  for (const path of paths.sort((a, b) => statSync(b).size - statSync(a).size)) {
    const text = readFileSync(path, "utf8");
    const statement = /^( +)return .+\n/m.exec(text);
    if (!statement || !path.endsWith(".py") || path.includes("/tests/")) continue;
    let edits = 0;
    const [before, after] = [text.slice(0, statement.index), text.slice(statement.index)];
    return () => writeFileSync(path, `${before}${statement[1]}_edited = ${++edits}\n${after}`);
  }
  throw new Error(`${project.name} has no function body to edit`);
}

function generatedClass(index: number): string {
  return `
@dataclass
class Record${index}:
    name: str
    values: list[int] = field(default_factory=list)
    parent: "earlier.Record${index} | None" = None

    def total(self, scale: float = 1.0) -> float:
        result = sum(value * scale for value in self.values if value > ${index})
        if self.parent is not None:
            result += self.parent.total(scale)
        return result


def group${index}(names: list[str]) -> dict[str, Record${index}]:
    groups: dict[str, Record${index}] = {}
    for position, name in enumerate(sorted(names, key=len)):
        record = groups.setdefault(name.lower(), Record${index}(f"{name}-{position}"))
        record.values.append(position)
    return groups
`;
}

/** Modules of one size, each importing an earlier one, so that work grows in step with the lines. */
export function generatedProject(lines: number): CorpusProject {
  const folder = freshFolder(`generated-${lines}`);
  const body = Array.from({ length: CLASSES_IN_A_MODULE }, (_, index) => generatedClass(index)).join("");
  const packageOf = (index: number) => `part${Math.floor(index / MODULES_IN_A_PACKAGE)}`;
  for (let index = 0, written = 0; written < lines; index++) {
    const earlier = index >> 1;
    const imports = `from dataclasses import dataclass, field\n\nfrom app.${packageOf(earlier)} import module${earlier} as earlier\n\n`;
    const parent = join(folder, "app", packageOf(index));
    mkdirSync(parent, { recursive: true });
    writeFileSync(join(parent, "__init__.py"), "");
    writeFileSync(join(parent, `module${index}.py`), imports + body);
    written += (imports + body).split("\n").length - 1;
  }
  writeFileSync(join(folder, "app", "__init__.py"), "");
  return { name: `${lines} lines`, folder, targets: ["app"] };
}
