/** What a module asks of the resolver, as queries that a later run asks again if the folders have changed. */

import type { ModuleResolver } from "../../modules/resolver.ts";
import type { ModuleLoader, SourceModule } from "../../modules/source-module.ts";
import { loader } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import { factHash, NO_READS, note, Source, unnoted } from "../../query/trace.ts";
import { WatchedModule } from "../../query/watch.ts";

/** All that the resolver goes by: the folders, the files that are no modules, and `importTraits`. */
export const LAYOUT = new Source(NO_READS, factHash("layout"));

/** The questions whose answers do not come from the bundled stubs alone. */
type Method = Exclude<keyof ModuleLoader, `standard${string}`>;
type Ask = (module: SourceModule, ...rest: unknown[]) => unknown;

export interface LinkingLoader extends ModuleLoader {
  readonly resolver: ModuleResolver;
}

/** Without a request, it asks for the module's own name and origin. */
export const link = query(
  "link",
  (module: SourceModule, request): unknown => {
    note(LAYOUT);
    if (request === "") return module;
    const [method, ...rest]: [Method, ...unknown[]] = JSON.parse(request);
    const { resolver } = loader() as LinkingLoader;
    return unnoted(() => (resolver[method] as Ask).call(resolver, module, ...rest));
  },
  { unfinished: undefined, isLink: true },
);

export function linkingLoader(resolver: ModuleResolver): LinkingLoader {
  const linked = <M extends Method>(method: M): ModuleLoader[M] => {
    const ask: Ask = (module, ...rest) =>
      module instanceof WatchedModule
        ? link(module, JSON.stringify([method, ...rest]))
        : (resolver[method] as Ask).call(resolver, module, ...rest);
    return ask as ModuleLoader[M];
  };
  const submodule = linked("submodule");
  return {
    resolver,
    resolve: linked("resolve"),
    submodule: (parent, name) => (parent.isPackage ? submodule(parent, name) : undefined),
    implementation: linked("implementation"),
    around: linked("around"),
    modulesAbove: linked("modulesAbove"),
    textsAbove: linked("textsAbove"),
    entryPoints: linked("entryPoints"),
    explainFailure: linked("explainFailure"),
    standard: (name) => resolver.standard(name),
    standardSummaries: (stub) => resolver.standardSummaries(stub),
    standardMentions: (word) => resolver.standardMentions(word),
  };
}
