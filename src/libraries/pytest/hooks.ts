/** Code that gives tests values or fixtures as it runs. */

import { bodyScope } from "../../binding/bind.ts";
import { originalName, originOf } from "../../binding/origins.ts";
import type { Scope } from "../../binding/scope.ts";
import { Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import type { Site } from "../../index/index.ts";
import { hasSiteAround, Index, sitesIn } from "../../index/index.ts";
import { CALLS, NAMES } from "../../index/indexes.ts";
import { reflectiveNamesOf } from "../../index/reflection.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import { definingBinding } from "../../inference/classes/libraries.ts";
import { isModule, starImported } from "../../inference/imports.ts";
import { baseName, isWithin, parentPath } from "../../modules/paths.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { fileOf, loader, moduleOf } from "../../query/modules.ts";
import { blocksOf } from "../../query/statements.ts";
import type { CallNode, Span, Statement } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { contains } from "../../syntax/spans.ts";
import { isInPackage } from "../toolkit/classes.ts";
import { subclassesOf } from "../toolkit/model.ts";
import { importersOf, pastImports } from "../toolkit/names.ts";
import type { Written } from "../toolkit/reading.ts";
import { calledName, flagOf, keywordsOf, lastPart, positionalsOf, textOf } from "../toolkit/reading.ts";
import { matchesOption } from "./config.ts";
import type { Fixture } from "./fixtures.ts";
import { fixtureAt } from "./fixtures.ts";
import { parametrizedNames } from "./marks.ts";

export interface Generated {
  readonly names: ReadonlySet<string>;
  /** It may give any name a value. */
  readonly isOpen: boolean;
}

const NOTHING: Generated = { names: new Set(), isOpen: false };

/** What the `pytest_generate_tests` of a module or a class parametrizes. */
export const generatedIn = memoised((scope: Scope): Generated => {
  const bound = scope.bindings.get("pytest_generate_tests") ?? starImported(scope, "pytest_generate_tests");
  if (!bound) return NOTHING;
  const found = pastImports(bound);
  const hook = found && !isModule(found) ? found.declarations.at(-1) : undefined;
  if (hook?.source.kind !== SourceKind.Function) return { ...NOTHING, isOpen: true };
  const body = bodyScope(hook);
  const metafunc = hook.source.node.parameters.at(-1)?.name.name;
  const names = body.execution.calls.flatMap((node) => {
    if (originalName(node.callee, body) === "parametrize")
      return parametrizedNames({ node, scope: body }) ?? [undefined];
    return node.args.some(({ value }) => value.kind === NodeKind.Name && value.name === metafunc) ? [undefined] : [];
  });
  // An installed plug-in that computes names takes them from its own fixtures, or from a mark.
  const isOpen = names.includes(undefined) && moduleOf(hook.scope).origin === Origin.Project;
  return { names: new Set(names.filter((name) => name !== undefined)), isOpen };
});

const REGISTERING = ["import_plugin", "parsefactories", "register_fixture", "_register_fixture"];

/** Whether a module of the project may make fixtures that no statement shows. */
export const makesFixtures = memoised((module: SourceModule): boolean => {
  if (module.isOpaque) return true;
  const { scope } = fileOf(module);
  if (reflectiveNamesOf(module).isOpen || REGISTERING.some((name) => sitesIn(CALLS, scope, name).length > 0))
    return true;
  const isOnManager = ({ callee }: CallNode): boolean =>
    callee.kind === NodeKind.Attribute && originalName(callee.value, scope) === "pluginmanager";
  if (sitesIn(CALLS, scope, "register").some(({ item }) => isOnManager(item))) return true;
  const isLacking = (node: CallNode): boolean =>
    lastPart(calledName({ node, scope })) === "importorskip" &&
    !loader().resolve(module, 0, textOf(positionalsOf({ node, scope })[0]) ?? "");
  const statements = blockStatements(module.tree.statements);
  const callees = statements.flatMap((one) => {
    if (one.kind === NodeKind.ClassDef)
      return one.decorators.map((node) => (node.kind === NodeKind.Call ? node.callee : node));
    return one.kind === NodeKind.ExpressionStatement && one.value.kind === NodeKind.Call ? one.value.callee : [];
  });
  return scope.execution.calls.some(isLacking) || callees.some((node) => mayPlantFixtures({ node, scope }));
});

function blockStatements(statements: readonly Statement[]): Statement[] {
  return statements.flatMap((one) =>
    one.kind === NodeKind.FunctionDef || one.kind === NodeKind.ClassDef
      ? one
      : [one, ...(blocksOf(one) ?? []).flatMap(blockStatements)],
  );
}

/** As `register` of pytest-factoryboy does, a function that knows of pytest may write into its caller's module. */
function mayPlantFixtures(callee: Written): boolean {
  const binding = definingBinding(callee.node, callee.scope);
  if (!binding) return originOf(callee.node, callee.scope)?.startsWith("pytest_") === true;
  const module = moduleOf(binding.scope);
  if (isInPackage({ module }, "_pytest") || module.origin === Origin.Typeshed) return false;
  if (module.origin !== Origin.Project) return module.name.startsWith("pytest_");
  const definition = binding.declarations.at(-1);
  return definition?.source.kind === SourceKind.Function && sitesIn(NAMES, bodyScope(definition), "fixture").length > 0;
}

/** Where a name is given a value that a test may get in place of a fixture: by a fixture, or by `parametrize`. */
export const PROVIDED = new Index<Declaration | CallNode>("provided", ({ definitions, calls }, add) => {
  for (const definition of definitions) {
    const { source } = definition;
    if (source.kind === SourceKind.Function && source.node.decorators.length > 0)
      add(source.node.name.name, definition, definition.target);
  }
  for (const call of calls) {
    const callee =
      call.callee.kind === NodeKind.Name || call.callee.kind === NodeKind.Attribute ? call.callee.name : "";
    const given =
      callee === "parametrize"
        ? call.args[0]
        : callee === "fixture"
          ? call.args.find(({ name }) => name === "name")
          : undefined;
    for (const item of given ? ("items" in given.value ? given.value.items : [given.value]) : [])
      if (item.kind === NodeKind.String) for (const name of item.value.split(",")) add(name.trim(), call, call);
  }
});

/** Whether a test that can reach `home` may get the name from elsewhere than `usual`. */
export function isProvidedElsewhere(home: Scope, name: string, usual: readonly Fixture[]): boolean {
  const module = moduleOf(home);
  const isOther = ({ item, scope }: Site<Declaration | CallNode>): boolean => {
    const span = item instanceof Declaration ? item.target : item;
    const isUsual = ({ declaration: { source, scope: own } }: Fixture): boolean =>
      own.file === scope.file &&
      source.kind === SourceKind.Function &&
      [source.node, ...source.node.decorators].some((one) => contains(one, span));
    const provides =
      item instanceof Declaration
        ? fixtureAt(item) !== undefined
        : flagOf(keywordsOf(item, scope), "indirect") !== true;
    return provides && !usual.some(isUsual) && canReach(home, scope, span);
  };
  return hasSiteAround(PROVIDED, module, name, isOther, "roots");
}

/** Whether tests that see what stands at this place may also use what `home` holds. */
function canReach(home: Scope, scope: Scope, at: Span): boolean {
  const [module, other] = [moduleOf(home), moduleOf(scope)];
  if (home.kind === ScopeKind.Class && home.declaration && home.node?.kind === NodeKind.ClassDef) {
    const isInside = other === module && [home.node, ...home.node.decorators].some((one) => contains(one, at));
    return isInside || subclassesOf(classOfDeclaration(home.declaration)).length > 0;
  }
  if (baseName(module.path) === "conftest.py") return isWithin(parentPath(module.path), other.path);
  return (
    other === module || !matchesOption(module, "python_files", baseName(module.path)) || importersOf(module).length > 0
  );
}
