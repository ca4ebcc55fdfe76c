/** Lets a worker answer vitest between tests. A minute of synchronous ones would otherwise count as a failure. */

import { setImmediate } from "node:timers/promises";
import { afterEach } from "vitest";

afterEach(() => setImmediate());
