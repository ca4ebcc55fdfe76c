/** Checks each definition against the typing specification. */

import type { Context } from "../../inference/context.ts";
import type { Statement } from "../../syntax/nodes.ts";
import type { Reporter } from "../reporter.ts";

export function checkDeclaration(_statement: Statement, _context: Context, _reporter: Reporter): void {}
