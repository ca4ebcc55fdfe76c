import { check } from "classwise";

const { diagnostics } = await check({
  sources: { "draft.py": "total = = 1\n" },
  pythonVersion: "3.13",
});
for (const { file, line, rule, message } of diagnostics) {
  console.log(`${file}:${line} ${rule}: ${message}`);
}
