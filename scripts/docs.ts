/** `npm run docs`: writes `docs/rules.md` from the registry. */

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rulesPage } from "../src/report/rule-docs.ts";
import { REPOSITORY } from "./support.ts";

mkdirSync(join(REPOSITORY, "docs"), { recursive: true });
writeFileSync(join(REPOSITORY, "docs", "rules.md"), rulesPage());
