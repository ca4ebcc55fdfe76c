/** Loaded before classwise, this prints at exit how many blocks of its code have run, which V8 counts exactly. */

const { Session } = require("node:inspector");

const session = new Session();
session.connect();
session.post("Profiler.enable");
session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });

process.on("exit", () => {
  session.post("Profiler.takePreciseCoverage", (_error, { result }) => {
    const functions = result.filter(({ url }) => !url.startsWith("node:")).flatMap((script) => script.functions);
    const blocks = functions.flatMap(({ ranges }) => ranges).reduce((sum, { count }) => sum + count, 0);
    console.error(`blocks: ${blocks}`);
  });
});
