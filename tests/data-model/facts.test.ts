/** The table of what the standard library's classes are really like, held to CPython. */

import { expect, test } from "vitest";
import { INTERPRETER_HOST } from "../../src/inference/interpreter-host.ts";
import { builtin, metaclassOf } from "../../src/interpreter/builtins/classes.ts";
import { factRows } from "../../src/interpreter/builtins/facts.ts";
import { libraryMember } from "../../src/interpreter/builtins/members.ts";
import { Run, within } from "../../src/interpreter/state/run.ts";
import { Project } from "../../src/project/project.ts";
import { CPYTHON_MINOR, loadPythonModule } from "../support/cpython.ts";
import { memoryFiles, plan, typeshed } from "../support/memory-project.ts";

const ORACLE = `
import builtins, enum, importlib

def find(name):
    module, _, short = name.rpartition(".")
    if name == "NotImplementedType":
        return type(NotImplemented)
    found = getattr(importlib.import_module(module or "builtins"), short)
    return found if isinstance(found, type) else found.__origin__

def accepts(*bases, **namespace):
    try:
        type.__new__(max(map(type, bases), key=lambda meta: len(meta.__mro__)), "C", bases, namespace)
        return True
    except Exception as error:
        return not any(word in str(error) for word in ("lay-out", "acceptable base", "__slots__ not supported"))

def describe(names):
    classes = {name: find(name) for name in names}
    known = {cls: name for name, cls in classes.items()}
    slotted = type("Slotted", (), {"__slots__": ("field",)})
    return {
        name: {
            "ancestors": [known[one] for one in cls.__mro__ if one in known],
            "metaclass": known[type(cls)],
            "isFinal": not accepts(cls),
            "hasFields": accepts(cls) and not accepts(cls, slotted),
            "isVariableSized": accepts(cls) and cls.__itemsize__ != 0,
            # Enum has one of its own in 3.11 to 3.13.
            "inheritsInitOfObject": all("__init__" not in vars(one) and one is not enum.Enum for one in cls.__mro__[:-1]),
            "hasDict": cls.__dictoffset__ != 0,
            "hasWeakref": cls.__weakrefoffset__ != 0,
            "abstractNames": sorted(getattr(cls, "__abstractmethods__", ())),
            "conflicts": [other for other in names if accepts(cls) and accepts(classes[other]) and not accepts(cls, classes[other])],
        }
        for name, cls in classes.items()
    }

def exceptions():
    return [name for name, cls in vars(builtins).items() if isinstance(cls, type) and issubclass(cls, BaseException) and cls.__name__ == name and name[0] != "_"]
`;

test("bases, metaclasses, initialisers and layouts are CPython's", { timeout: 0 }, async () => {
  const call = await loadPythonModule(ORACLE);
  const rows = [...factRows().keys()].filter(
    (name) => CPYTHON_MINOR >= 15 || !["frozendict", "sentinel"].includes(name),
  );
  const names = [...new Set([...rows, ...call<string[]>("exceptions")])];
  const files = { "main.py": "" };
  const [job] = plan(files, { pythonVersion: `3.${CPYTHON_MINOR}` });
  const { analyzer, resolver } = new Project(job.config, memoryFiles(files), typeshed).analysis();
  const describe = (name: string) => {
    const { mro, layout, facts, abstractNames } = builtin(name);
    const isFinal = facts?.isFinal;
    const conflictsWith = (other: string): boolean => {
      const [own, theirs] = [layout.solidBase, builtin(other).layout.solidBase];
      return !isFinal && !builtin(other).facts?.isFinal && !own.mro.includes(theirs) && !theirs.mro.includes(own);
    };
    return {
      ancestors: mro.map(({ knownAs }) => knownAs),
      metaclass: metaclassOf(builtin(name)).knownAs,
      isFinal,
      hasFields: !isFinal && layout.solidBase.knownAs !== "object",
      isVariableSized: !isFinal && layout.isVariableSized,
      inheritsInitOfObject: mro.slice(0, -1).every((one) => libraryMember(one, "__init__") === undefined),
      hasDict: layout.hasDict,
      hasWeakref: layout.hasWeakref,
      abstractNames: abstractNames.toSorted(),
      conflicts: names.filter(conflictsWith),
    };
  };
  const run = new Run(INTERPRETER_HOST, resolver.moduleAt(job.files[0]), null, 0);
  const modelled = analyzer.run(() =>
    within(run, () => Object.fromEntries(names.map((name) => [name, describe(name)]))),
  );
  const truth = call<Record<string, object>>("describe", names);
  for (const name of names) expect.soft(modelled[name], name).toEqual(truth[name]);
});
