/** The layers of `src/`: each folder imports only from those before it. */

const LAYERS = [
  "syntax",
  "binding",
  "modules",
  "query",
  "index",
  "types",
  "relations",
  "calls",
  "datamodel",
  "synthesis",
  "interpreter",
  "flow",
  "inference",
  "bodies",
  "solve",
  "summaries",
  "evidence",
  "libraries",
  "rules",
  "project",
  "explain",
  "ide",
  "annotate",
  "coverage",
  "node",
  "report",
  "lsp",
  "cli",
];

const inFolders = (names) => `^src/(${names.join("|")})/`;

module.exports = {
  forbidden: [
    ...LAYERS.slice(0, -1).map((layer, index) => ({
      name: `${layer}-imports-a-later-layer`,
      severity: "error",
      from: { path: inFolders([layer]) },
      to: { path: inFolders(LAYERS.slice(index + 1)) },
    })),
    {
      name: "outside-the-layers",
      severity: "error",
      from: { path: "^src/" },
      to: { path: "^(src|scripts|tests)/", pathNot: inFolders(LAYERS) },
    },
    {
      name: "analysis-needs-node",
      comment: "The analysis must also run in a browser.",
      severity: "error",
      from: { path: "^src/", pathNot: inFolders(["node", "cli", "lsp"]) },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "read-without-a-trace",
      comment: "The analysis reaches another module only through query/ and index/, which tell the cache.",
      severity: "error",
      from: { path: inFolders(LAYERS.slice(LAYERS.indexOf("types"), LAYERS.indexOf("project"))) },
      to: {
        path: "^src/(modules/|query/(trace|watch)\\.ts)",
        pathNot: "^src/modules/(source-module|paths|entry-points)\\.ts",
      },
    },
    { name: "unresolved", severity: "error", from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
